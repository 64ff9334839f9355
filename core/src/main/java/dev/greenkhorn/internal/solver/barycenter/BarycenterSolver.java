package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Method;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.problem.BarycenterMatrix;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.concave.Optimiser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Solves for an entropic, unbalanced or debiased barycenter on a fixed support, with an engine for each measure. */
public final class BarycenterSolver {
    /** A barycenter, and the plans that lead to it. */
    public record Found(BarycenterResult result, SupportPlans plans) {}

    private BarycenterSolver() {}

    /**
     * The star's centre, marginal 0, is the support. The coefficients are positive and total 1.
     *
     * @param matrix the cost of every ray, unless that comes from points
     */
    public static Found solve(PreparedProblem prepared, Optional<BarycenterMatrix> matrix, double[] coefficients,
            boolean debiased, Function<Instance, Engine> opener, SolveSettings settings) {
        Instance star = prepared.instance();
        int count = star.marginals() - (debiased ? 0 : 1);
        List<MeasurePair> measures = IntStream.range(1, star.marginals())
                .mapToObj(k -> matrix.map(given -> MeasurePair.of(prepared, given, k, count, settings.options()))
                        .orElseGet(() -> MeasurePair.of(prepared, k, count, settings.options()))).toList();
        List<Instance> pairs = new ArrayList<>(measures.stream().map(MeasurePair::instance).toList());
        if (debiased) {
            pairs.add(pairs.get(0).over(withinSupport(prepared, matrix),
                    new double[][] {star.weights(0), star.weights(0)}));
        }
        List<Engine> engines = new ArrayList<>();
        List<Iterate> iterates = new ArrayList<>();
        try {
            for (Instance pair : pairs) {
                engines.add(opener.apply(pair));
                iterates.add(new Iterate(pair.shape(), prepared.eta()));
            }
            BarycenterState state = new BarycenterState(star, coefficients, measures, engines, iterates, settings);
            double typicalCost = CostScale.of(matrix.isPresent() ? pairs.get(0).cost() : star.part(0, 1).cost());
            BarycenterDual dual = new BarycenterDual(state, pairs.subList(0, coefficients.length), typicalCost);
            EpsilonSchedule schedule = state.scheduleFor(typicalCost);
            boolean auto = settings.options().method() == Method.AUTO;
            Stop stop = state.verdict(auto && !debiased ? new Optimiser<>(dual).maximise(schedule)
                    : new FixedPointIteration(dual, auto).solve(schedule));
            return new Found(result(state, stop, prepared), state.plans());
        } finally {
            engines.forEach(Engine::close);
        }
    }

    /** The cost between the support and itself. */
    private static Cost withinSupport(PreparedProblem star, Optional<BarycenterMatrix> matrix) {
        if (matrix.isPresent()) {
            return matrix.get().cost().restrictedTo(new int[][] {star.support()[0], star.support()[0]});
        }
        double[][] support = star.instance().points().coordinates(0);
        return star.instance().points().among(1, 0).over(new double[][][] {support, support});
    }

    private static BarycenterResult result(BarycenterState state, Stop stop, PreparedProblem star) {
        double mass = state.star.isBalanced() ? state.star.mass() : Math.exp(state.logMass());
        if (!(mass < Double.POSITIVE_INFINITY && (mass > 0 || stop != Stop.CONVERGED))) {
            throw new InvalidProblemException("the barycenter's mass " + (mass == 0 ? "underflows" : "overflows")
                    + "; choose an unbalanced rho nearer to the costs, or rescale the weights");
        }
        double[] logs = state.logBarycenter;
        double largest = Arrays.stream(logs).max().orElseThrow();
        double total = Arrays.stream(logs).map(x -> Math.exp(x - largest)).sum();
        double[] weights = Arrays.stream(star.places()[0])
                .mapToDouble(j -> j < 0 ? 0 : mass * Math.exp(logs[j] - largest) / total).toArray();
        Measure support = star.problem().marginals().get(0);
        double cost = state.cost();
        return new BarycenterResult(support, weights, stop, state.marginalError(), cost, state.steps(), state.passes(),
                state.engineName(), state.etaReached());
    }
}
