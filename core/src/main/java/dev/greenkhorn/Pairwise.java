package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.solver.pairwise.LocalJobs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The {@link Divergence} between every two of some measures, at one η. Each measure is solved against itself once. One
 * that cannot take part leaves gaps, and costs the others nothing. Immutable.
 */
public final class Pairwise {
    private final PairwiseTask samples;
    /** The lower triangle of the solves' values; NaN where there is none, or the solve did not converge. */
    private final double[][] values;
    private final List<String> faults = new ArrayList<>();
    private Stop stop = Stop.CONVERGED;
    private double error;
    private long iterations;
    private double passes;
    private long solves;
    private String engine = "none";
    private final double seconds;

    Pairwise(Problem problem, Options options, Engines engines) {
        long started = System.nanoTime();
        check(problem, options);
        int count = problem.marginals().size();
        Map<Integer, String> unfit = new TreeMap<>();
        samples = PairwiseTask.of(problem, options, unfit);
        faults.addAll(unfit.values());
        values = IntStream.range(0, count).mapToObj(i -> DoubleStream.generate(() -> Double.NaN).limit(i + 1L)
                .toArray())
                .toArray(double[][]::new);
        Supplier<Optional<Stop>> limit = options.limitSince(started);
        // The self-terms come first, since without them no pair has a divergence.
        List<int[]> pairs = IntStream.range(0, count).boxed()
                .flatMap(gap -> IntStream.range(gap, count).mapToObj(i -> new int[] {i, i - gap}))
                .filter(pair -> !unfit.containsKey(pair[0]) && !unfit.containsKey(pair[1])).toList();
        try (PairJobs.Runner runner = engines.spread(options.device(), samples)
                .orElseGet(() -> new LocalJobs(samples, options, () -> limit.get().isPresent()))) {
            int done = 0;
            while (done < pairs.size() && limit.get().isEmpty()) {
                List<int[]> some = pairs.subList(done, Math.min(pairs.size(), done + runner.pairsAtOnce()));
                List<PairJobs.Found> found = runner.run(some);
                for (int p = 0; p < some.size(); p++) {
                    take(problem, some.get(p), found.get(p), runner);
                }
                done += some.size();
            }
            stop = done < pairs.size() || stop == Stop.CANCELLED ? limit.get().orElse(Stop.CANCELLED) : stop;
        }
        seconds = (System.nanoTime() - started) * 1e-9;
    }

    private static void check(Problem problem, Options options) {
        String unsupported = problem.tensor().isPresent() ? "a cost tensor"
                : GroundCost.of(problem.metric()).isSingular() ? "the coulomb cost"
                : !problem.graph().toString().equals(Graph.complete().toString()) ? "a graph"
                : IntStream.range(0, problem.marginals().size()).anyMatch(k -> problem.penalty(k) != problem.penalty(0))
                        ? "a free marginal, or several values of rho"
                : options.warmStart().isPresent() || !options.batch().isAuto() ? "a warm start or a batch size" : "";
        if (!unsupported.isEmpty()) {
            throw new InvalidProblemException("pairwise divergences are not supported with " + unsupported);
        }
    }

    private void take(Problem problem, int[] pair, PairJobs.Found found, PairJobs.Runner runner) {
        values[pair[0]][pair[1]] = found.stop() == Stop.CONVERGED ? found.value() : Double.NaN;
        if (!found.fault().isEmpty()) {
            faults.add(problem.marginals().get(pair[1]).label(pair[1]) + " against "
                    + problem.marginals().get(pair[0]).label(pair[0]) + ": " + found.fault());
        }
        stop = found.stop().compareTo(stop) > 0 ? found.stop() : stop;
        error = Math.max(error, found.error());
        iterations += found.iterations();
        passes += found.passes();
        if (!found.engine().isEmpty()) {
            engine = runner.name(found.engine());
            solves++;
        }
    }

    /** The divergence between two measures, counted from 0. Empty if one is at fault, or a solve did not converge. */
    public OptionalDouble at(int i, int j) {
        double value = values[Math.max(i, j)][Math.min(i, j)] - (values[i][i] + values[j][j]) / 2;
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    /** The number of measures. */
    public int size() {
        return values.length;
    }

    /** Why some measures or pairs could not be solved. */
    public List<String> faults() {
        return List.copyOf(faults);
    }

    /** {@link Stop#CONVERGED} if every solve that is not among the faults converged; otherwise why one did not. */
    public Stop stop() {
        return stop;
    }

    /** The largest of the solves' marginal errors. */
    public double marginalError() {
        return error;
    }

    /** The η that was used. If the problem set none, it is the median default of the first few pairs. */
    public double eta() {
        return samples.eta();
    }

    /** The number of solves: n(n + 1)/2 for n measures. */
    public long solves() {
        return solves;
    }

    /** The steps of all the solves. */
    public long iterations() {
        return iterations;
    }

    /** The passes of all the solves. */
    public double passes() {
        return passes;
    }

    /** The time that it all took. */
    public double seconds() {
        return seconds;
    }

    /** What the last solve ran on, starting with the {@link Device} name. */
    public String engine() {
        return engine;
    }
}
