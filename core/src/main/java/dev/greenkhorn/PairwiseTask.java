package dev.greenkhorn;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.engine.PairJobs;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** The measures and settings of a {@link Pairwise}, as plain values. */
record PairwiseTask(double[][][] points, double[][] weights, Metric metric, double eta, double penalty, Method method,
        Precision precision, double tolerance, long maxIterations, boolean allowsLarge) implements PairJobs {
    /** The default η is the median of those of this many pairs. */
    private static final int ETA_PAIRS = 5;

    /** A measure that cannot take part is put among the faults, by its index. */
    static PairwiseTask of(Problem problem, Options options, Map<Integer, String> faults) {
        List<Measure> measures = problem.marginals();
        Measure usual = usual(measures);
        double[][] weights = new double[measures.size()][];
        for (int k = 0; k < weights.length; k++) {
            Measure measure = measures.get(k).named(measures.get(k).label(k));
            try {
                PreparedProblem.of(Problem.of(measure, measure).withMetric(problem.metric()).withEta(1), false);
                weights[k] = MarginalTotals.weights(like(problem, usual, measure))[1];
            } catch (InvalidProblemException e) {
                faults.put(k, String.valueOf(e.getMessage()));
                weights[k] = new double[0];
            }
        }
        int[] sound = IntStream.range(0, weights.length).filter(k -> !faults.containsKey(k)).limit(ETA_PAIRS + 1)
                .toArray();
        double eta = problem.eta().orElseGet(() -> {
            double[] etas = IntStream.range(1, sound.length).mapToDouble(s -> PreparedProblem.of(
                    like(problem, measures.get(sound[s - 1]), measures.get(sound[s])).normalized(), false).eta())
                    .sorted().toArray();
            return etas.length == 0 ? 1 : etas[etas.length / 2];
        });
        return new PairwiseTask(measures.stream().map(Measure::points).toArray(double[][][]::new), weights,
                problem.metric(),
                eta, problem.penalty(0), options.method(), options.precision(), options.tolerance(),
                options.maxIterations(), options.allowsLarge());
    }

    /** The measure of the median total among those with weights, so that one odd total does not fault the rest. */
    private static Measure usual(List<Measure> measures) {
        List<Measure> weighted = IntStream.range(0, measures.size()).filter(k -> !measures.get(k).isUniform())
                .mapToObj(k -> measures.get(k).named(measures.get(k).label(k)))
                .sorted(Comparator.comparingDouble(measure -> Arrays.stream(measure.weights()).sum())).toList();
        return weighted.isEmpty() ? measures.get(0) : weighted.get(weighted.size() / 2);
    }

    private static Problem like(Problem problem, Measure a, Measure b) {
        Problem pair = Problem.of(a, b).withMetric(problem.metric()).withUnbalanced(problem.penalty(0));
        return problem.isNormalized() ? pair.normalized() : pair;
    }

    @Override
    public Found solve(int i, int j, Device device, int threads, BooleanSupplier cancelled) {
        if (cancelled.getAsBoolean()) {
            return new Found(Double.NaN, Solution.Stop.CANCELLED, 0, 0, 0, "", "");
        }
        Options options = Options.defaults().withMethod(method).withPrecision(precision).withTolerance(tolerance)
                .withMaxIterations(maxIterations).withDevice(device).withThreads(threads).withCancellation(cancelled);
        try {
            Solution solution = Greenkhorn.solve(
                    Problem.of(Measure.of(points[i], weights[i]), Measure.of(points[j], weights[j])).withMetric(metric)
                            .withEta(eta).withUnbalanced(penalty), allowsLarge ? options.allowingLarge() : options);
            return new Found(solution.varyingDual(), solution.stop(), solution.marginalError(), solution.iterations(),
                    solution.passes(), solution.engine(), "");
        } catch (InvalidProblemException e) {
            return new Found(Double.NaN, Solution.Stop.CONVERGED, 0, 0, 0, "", String.valueOf(e.getMessage()));
        }
    }
}
