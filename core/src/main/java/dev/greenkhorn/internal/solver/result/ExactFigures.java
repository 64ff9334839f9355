package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.plan.Completion;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.plan.SparsePlan;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import java.util.Optional;
import java.util.stream.IntStream;

/** The figures at η = 0, where the plan is a list of entries and every objective is the transport cost. */
public final class ExactFigures extends Figures {
    private final ExactOutcome exact;
    private final Completion completion;

    public ExactFigures(PreparedProblem prepared, ExactOutcome exact, Completion completion) {
        super(prepared, exact.outcome());
        this.exact = exact;
        this.completion = completion;
    }

    @Override
    public double objective() {
        return transportCost();
    }

    @Override
    public double klObjective() {
        return transportCost();
    }

    @Override
    public double varyingDual() {
        return transportCost();
    }

    @Override
    public Optional<Bounds> bounds() {
        return Optional.of(new Bounds(exact.lowerBound(), exact.upperBound()));
    }

    @Override
    public Potentials potentials(QueryWork work, QueryEngines engines) {
        SparsePlan plan = reader(work, engines);
        return Potentials.of(0, IntStream.range(0, outcome.potentials().length)
                .mapToObj(k -> plan.potentials(k, true)).toArray(double[][]::new));
    }

    @Override
    public SparsePlan reader(QueryWork work, QueryEngines engines) {
        return new SparsePlan(prepared, exact.plan(), outcome.potentials(), completion, engines);
    }

    @Override
    public double[] rawWeightGradient(int k, QueryWork work, QueryEngines engines) {
        return reader(work, engines).potentials(k, false);
    }

    @Override
    public double[] weightGradient(int k, QueryWork work, QueryEngines engines) {
        return Gradients.constrained(prepared.problem(), k, rawWeightGradient(k, work, engines));
    }
}
