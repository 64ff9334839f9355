package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.plan.PlanReader;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.Outcome;
import java.util.Arrays;
import java.util.Optional;

/**
 * What can be read off a finished solve. The methods are those of {@code Solution}, which documents them. Safe to
 * share.
 */
public abstract sealed class Figures permits EntropicFigures, ExactFigures {
    /** A value at each point of the support. */
    interface PointValue {
        double at(int k, int j);
    }

    final PreparedProblem prepared;
    final Outcome outcome;

    Figures(PreparedProblem prepared, Outcome outcome) {
        this.prepared = prepared;
        this.outcome = outcome;
    }

    public final PreparedProblem prepared() {
        return prepared;
    }

    public final Outcome outcome() {
        return outcome;
    }

    public final double transportCost() {
        return defined(outcome.cost() + sum((k, j) -> prepared.geometry().offsets()[k][j]));
    }

    public final double mass() {
        return Arrays.stream(marginal(0)).sum();
    }

    public final double[] marginal(int k) {
        double[] marginal = new double[prepared.fullCost().shape()[k]];
        for (int j = 0; j < prepared.support()[k].length; j++) {
            marginal[prepared.support()[k][j]] = massAt(k, j);
        }
        return marginal;
    }

    public abstract double objective();

    public abstract double klObjective();

    /** The dual of {@link #klObjective()}, less η times the product of the totals, which cancels in a divergence. */
    public abstract double varyingDual();

    /** The bounds that the solve itself has proved, if it proves any. */
    public abstract Optional<Bounds> bounds();

    public abstract Potentials potentials(QueryWork work, QueryEngines engines);

    public abstract PlanReader reader(QueryWork work, QueryEngines engines);

    /** As {@link Gradients#rawWeights}. */
    public abstract double[] rawWeightGradient(int k, QueryWork work, QueryEngines engines);

    public abstract double[] weightGradient(int k, QueryWork work, QueryEngines engines);

    /** Σ_k ⟨r_k, value_k⟩. */
    final double sum(PointValue value) {
        double total = 0;
        for (int k = 0; k < prepared.support().length; k++) {
            for (int j = 0; j < prepared.support()[k].length; j++) {
                total += massAt(k, j) * value.at(k, j);
            }
        }
        return total;
    }

    final double massAt(int k, int j) {
        return Math.exp(prepared.instance().logWeights(k)[j] + outcome.logRatios()[k][j]);
    }

    /** A plan whose mass overflows leaves ∞ − ∞ in a sum. */
    static double defined(double value) {
        return Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
    }
}
