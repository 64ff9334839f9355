package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Method;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.concave.Optimiser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Solves for an entropic, unbalanced or debiased barycenter on a fixed support, with an engine for each measure. */
public final class BarycenterSolver {
    /** A barycenter, and the plans that lead to it. */
    public record Found(BarycenterResult result, SupportPlans plans) {}

    private BarycenterSolver() {}

    /** The star's centre, marginal 0, is the support. The coefficients are positive and total 1. */
    public static Found solve(PreparedProblem prepared, double[] coefficients, boolean debiased,
            Function<Instance, Engine> opener, SolveSettings settings) {
        Instance star = prepared.instance();
        int count = star.marginals() - (debiased ? 0 : 1);
        List<MeasurePair> measures = IntStream.range(1, star.marginals())
                .mapToObj(k -> MeasurePair.of(prepared, k, count, settings.options())).toList();
        List<Instance> pairs = pairs(star, measures, debiased);
        List<Engine> engines = new ArrayList<>();
        List<Iterate> iterates = new ArrayList<>();
        try {
            for (Instance pair : pairs) {
                engines.add(opener.apply(pair));
                iterates.add(new Iterate(pair.shape(), prepared.eta()));
            }
            BarycenterState state = new BarycenterState(star, coefficients, measures, engines, iterates, settings);
            double typicalCost = CostScale.of(star.part(0, 1).cost());
            BarycenterDual dual = new BarycenterDual(state, pairs.subList(0, coefficients.length), typicalCost);
            EpsilonSchedule schedule = state.scheduleFor(typicalCost);
            boolean auto = settings.options().method() == Method.AUTO;
            Stop stop = state.verdict(auto && !debiased ? new Optimiser<>(dual).maximise(schedule)
                    : new FixedPointIteration(dual, auto).solve(schedule));
            return new Found(result(state, stop, prepared.problem().marginals().get(0)), state.plans());
        } finally {
            engines.forEach(Engine::close);
        }
    }

    /** Each measure with the support, and if debiased the support with itself. */
    private static List<Instance> pairs(Instance star, List<MeasurePair> measures, boolean debiased) {
        List<Instance> pairs = new ArrayList<>(measures.stream().map(MeasurePair::instance).toList());
        if (debiased) {
            double[][] support = star.points().coordinates(0);
            pairs.add(pairs.get(0).over(star.points().among(1, 0).over(new double[][][] {support, support}),
                    new double[][] {star.weights(0), star.weights(0)}));
        }
        return pairs;
    }

    private static BarycenterResult result(BarycenterState state, Stop stop, Measure support) {
        double mass = state.star.isBalanced() ? state.star.mass() : Math.exp(state.logMass());
        if (!(mass < Double.POSITIVE_INFINITY && (mass > 0 || stop != Stop.CONVERGED))) {
            throw new InvalidProblemException("the barycenter's mass " + (mass == 0 ? "underflows" : "overflows")
                    + "; choose an unbalanced rho nearer to the costs, or rescale the weights");
        }
        double[] logs = state.logBarycenter;
        double largest = Arrays.stream(logs).max().orElseThrow();
        double total = Arrays.stream(logs).map(x -> Math.exp(x - largest)).sum();
        double[] weights = Arrays.stream(logs).map(x -> mass * Math.exp(x - largest) / total).toArray();
        double cost = state.cost();
        return new BarycenterResult(support, weights, stop, state.marginalError(), cost, state.steps(), state.passes(),
                state.engineName(), state.etaReached());
    }
}
