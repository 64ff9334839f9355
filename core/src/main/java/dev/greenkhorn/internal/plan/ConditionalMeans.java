package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Conditional means by an engine's own passes, which use whatever structure the cost has. Multiplying one marginal's
 * scalings by a positive function multiplies another's masses by the function's mean.
 */
final class ConditionalMeans {
    /** Engines take only finite potentials, so a function is this share of its largest where it would be 0. */
    private static final double LEAST = 1e-100;
    /** A mean is a difference of two exponents. Beyond this size, their rounding leaves it under ten digits. */
    private static final double LARGEST_EXPONENT = 1e5;

    private ConditionalMeans() {}

    /**
     * As {@link Conditionals#means}.
     *
     * @param mayDecline whether to return empty if the exponents are too large for accurate means
     */
    static Optional<double[][]> means(Function<Instance, Engine> opener, Instance instance, double[][] potentials,
            double eta, int k, int l, double[][] values, boolean mayDecline) {
        Iterate iterate = new Iterate(instance.shape(), eta);
        Tuples.copy(potentials, iterate.potentials);
        int[] points = Tuples.range(instance.shape()[k]);
        double[][] means = new double[points.length][];
        try (Engine engine = opener.apply(instance)) {
            engine.recompute(iterate, k, points, points.length);
            double[] plain = iterate.logRatios[k].clone();
            if (mayDecline && Stream.concat(Stream.of(potentials), Stream.<double[]>of(plain))
                    .flatMapToDouble(Arrays::stream)
                    .anyMatch(exponent -> Double.isFinite(exponent) && Math.abs(exponent) > LARGEST_EXPONENT)) {
                return Optional.empty();
            }
            Arrays.setAll(means, i -> new double[plain[i] == Double.NEGATIVE_INFINITY ? 0 : values.length]);
            for (int f = 0; f < values.length; f++) {
                // Measured from the value nearest 0, far coordinates keep their digits, and so do small values.
                DoubleSummaryStatistics range = Arrays.stream(values[f]).summaryStatistics();
                double origin = Math.max(range.getMin(), Math.min(0, range.getMax()));
                for (double[] mean : means) {
                    if (mean.length > 0) {
                        mean[f] = origin;
                    }
                }
                for (double reach : new double[] {range.getMax() - origin, range.getMin() - origin}) {
                    if (reach == 0) {
                        continue;
                    }
                    double[] function = values[f];
                    Arrays.setAll(iterate.potentials[l],
                            j -> potentials[l][j] + Math.log(Math.max(LEAST, (function[j] - origin) / reach)));
                    engine.recompute(iterate, k, points, points.length);
                    for (int i : points) {
                        if (means[i].length > 0) {
                            means[i][f] += reach * Math.exp(iterate.logRatios[k][i] - plain[i]);
                        }
                    }
                }
            }
        }
        return Optional.of(means);
    }
}
