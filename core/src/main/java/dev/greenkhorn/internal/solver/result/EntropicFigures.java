package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.plan.EntropicPlan;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.plan.PlanReader;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.plan.ZeroWeights;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.DualObjective;
import dev.greenkhorn.internal.solver.Outcome;
import java.util.Optional;

/** The figures at a positive η, which follow from the potentials and the marginals. */
public final class EntropicFigures extends Figures {
    public EntropicFigures(PreparedProblem prepared, Outcome outcome) {
        super(prepared, outcome);
    }

    @Override
    public double objective() {
        Instance instance = prepared.instance();
        return defined(prepared.eta() * (sum((k, j) -> potential(k, j) + instance.logWeights(k)[j]) - mass())
                + penalties());
    }

    @Override
    public double klObjective() {
        return defined(prepared.eta()
                * (sum(this::potential) + (DualObjective.productOfTotals(prepared.instance()) - mass())) + penalties());
    }

    @Override
    public double varyingDual() {
        return DualObjective.varying(prepared.instance(), outcome.potentials(), outcome.logRatios(), prepared.eta())
                + prepared.offset();
    }

    @Override
    public Optional<Bounds> bounds() {
        return Optional.empty();
    }

    @Override
    public Potentials potentials(QueryWork work, QueryEngines engines) {
        return ZeroWeights.extend(prepared, work, outcome.potentials(), engines.threads())
                .withEtaReached(outcome.etaReached());
    }

    @Override
    public PlanReader reader(QueryWork work, QueryEngines engines) {
        return new EntropicPlan(prepared, work, outcome.potentials(), outcome.logRatios(), engines);
    }

    @Override
    public double[] rawWeightGradient(int k, QueryWork work, QueryEngines engines) {
        return gradients(work, engines).rawWeights(k);
    }

    @Override
    public double[] weightGradient(int k, QueryWork work, QueryEngines engines) {
        return gradients(work, engines).weights(k);
    }

    private Gradients gradients(QueryWork work, QueryEngines engines) {
        return new Gradients(prepared, work, outcome.potentials(), outcome.logRatios(), engines.threads());
    }

    private double penalties() {
        Instance instance = prepared.instance();
        double total = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            for (int j = 0; instance.isSoft(k) && j < instance.shape()[k]; j++) {
                double x = outcome.logRatios()[k][j];
                // KL(r‖a) = r·(e⁻ˣ − 1 + x), which is a where r is nothing.
                double kl = x < -100 ? instance.weights(k)[j] : massAt(k, j) * Iterate.score(-x);
                if (outcome.stop() == Stop.CONVERGED && x >= -100) {
                    // A large ρ would magnify what the tolerance leaves between r and its target t = a·eʸ.
                    // So KL(r‖t) is left out, and the rest is KL(t‖a) + (r − t)·y.
                    double y = -instance.slack(k, prepared.eta()) * potential(k, j);
                    double target = Math.exp(instance.logWeights(k)[j] + y);
                    kl = (y < -100 ? instance.weights(k)[j] : target * Iterate.score(-y))
                            + (massAt(k, j) - target) * y;
                }
                total += instance.penalty(k) * kl;
            }
        }
        return total;
    }

    private double potential(int k, int j) {
        return prepared.potential(outcome.potentials(), k, j);
    }
}
