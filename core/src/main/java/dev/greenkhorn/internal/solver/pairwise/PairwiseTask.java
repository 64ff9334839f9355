package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.Device;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Precision;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.MarginalTotals;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** The measures and settings of a table of divergences, as plain values that can be sent to another process. */
public record PairwiseTask(double[][][] points, double[][] weights, PairCost cost, double eta, double penalty,
        Method method, Precision precision, double tolerance, long maxIterations, boolean allowsLarge,
        PairSolver solver) implements PairJobs {
    /** Solves one pair. The API supplies it, since only the API can read a solution's dual value. */
    @FunctionalInterface
    public interface PairSolver extends Serializable {
        Solved solve(Problem pair, Options options);

        /** Whether its value is the dual, which is all that a solve on a shared kernel finds. */
        default boolean givesDual() {
            return true;
        }
    }

    /** The default η is the median of those of this many pairs. */
    private static final int ETA_PAIRS = 5;

    /**
     * Checks each measure on its own, and chooses η.
     *
     * @param problem gives the cost and the settings
     * @param labels what messages call each measure
     * @param faults receives, by its index, the reason why a measure cannot take part
     */
    public static PairwiseTask of(Problem problem, List<Measure> measures, List<String> labels, Options options,
            boolean allowsLarge, PairSolver solver, Map<Integer, Message> faults) {
        PairCost cost = PairCost.of(problem);
        int usual = usual(measures);
        double[][] weights = new double[measures.size()][];
        for (int k = 0; k < weights.length; k++) {
            try {
                cost.check(measures.get(k), labels.get(k));
                weights[k] = MarginalTotals.weights(like(problem, cost.between(measures.get(usual), measures.get(k))),
                        List.of(labels.get(usual), labels.get(k)))[1];
            } catch (InvalidProblemException e) {
                faults.put(k, e.message());
                weights[k] = new double[0];
            }
        }
        int[] sound = IntStream.range(0, weights.length).filter(k -> !faults.containsKey(k)).limit(ETA_PAIRS + 1)
                .toArray();
        double eta = problem.eta().orElseGet(() -> {
            double[] etas = IntStream.range(1, sound.length).mapToDouble(s -> PreparedProblem.of(
                    like(problem, cost.between(measures.get(sound[s - 1]), measures.get(sound[s]))).normalized(),
                    List.of(labels.get(sound[s - 1]), labels.get(sound[s])), false).eta()).sorted().toArray();
            return etas.length == 0 ? 1 : etas[etas.length / 2];
        });
        return new PairwiseTask(measures.stream().map(Measure::points).toArray(double[][][]::new), weights, cost, eta,
                problem.penalty(0), options.method(), options.precision(), options.tolerance(),
                options.maxIterations(), allowsLarge, solver);
    }

    /** Whether a pair has the same value in both orders, so that one solve is enough. */
    public boolean isSymmetric() {
        return cost.isSymmetric();
    }

    /** The index of the measure with the median total. The others must match it, so one odd total faults only one. */
    private static int usual(List<Measure> measures) {
        List<Integer> weighted = IntStream.range(0, measures.size()).filter(k -> !measures.get(k).isUniform()).boxed()
                .sorted(Comparator.comparingDouble(k -> Arrays.stream(measures.get(k).weights()).sum())).toList();
        return weighted.isEmpty() ? 0 : weighted.get(weighted.size() / 2);
    }

    /** A pair under a problem's settings for the weights. */
    private static Problem like(Problem problem, Problem pair) {
        return (problem.isNormalized() ? pair.normalized() : pair).withUnbalanced(problem.penalty(0));
    }

    @Override
    public Found solve(int i, int j, Device device, int threads, BooleanSupplier cancelled) {
        if (cancelled.getAsBoolean()) {
            return new Skipped();
        }
        if (solver.givesDual() && method == Method.AUTO && eta > 0 && Double.isInfinite(penalty)
                && Engines.installed().isHost(device)) {
            Optional<Solved> solved = cost.kernel(eta).flatMap(kernel ->
                    OverrelaxedSinkhorn.solve(kernel, weights[i], weights[j], tolerance, maxIterations, cancelled));
            if (solved.isPresent()) {
                return solved.get();
            }
        }
        Options options = Options.defaults().withMethod(method).withPrecision(precision).withTolerance(tolerance)
                .withMaxIterations(maxIterations).withDevice(device).withThreads(threads).withCancellation(cancelled);
        try {
            return solver.solve(cost.between(measure(i), measure(j)).withEta(eta).withUnbalanced(penalty),
                    allowsLarge ? options.allowingLarge() : options);
        } catch (InvalidProblemException e) {
            return new Failed(e.message());
        }
    }

    private Measure measure(int k) {
        return cost instanceof HistogramCost ? Measure.ofWeights(weights[k]) : Measure.of(points[k], weights[k]);
    }
}
