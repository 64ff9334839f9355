package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The primitive <em>sum</em> by an engine's passes, which use its device and whatever structure the cost has.
 * Multiplying one marginal's scalings by a positive function multiplies another's masses by the function's mean.
 */
final class MeansByPasses {
    /** Engines take only finite potentials, so a function is this share of its largest where it would be 0. */
    private static final double LEAST = 1e-100;
    /** A mean is a difference of two exponents. Beyond this size, their rounding leaves it under ten digits. */
    private static final double LARGEST_EXPONENT = 1e5;

    private MeansByPasses() {}

    /**
     * As {@link Engine#sum}.
     *
     * @param mayDecline whether to return empty if the exponents are too large for accurate means
     */
    static Optional<double[][]> of(Engine engine, Iterate given, Sum.Values sum, boolean mayDecline) {
        Iterate iterate = new Iterate(given);
        int k = sum.k();
        int[] points = Tuples.range(given.potentials[k].length);
        engine.recompute(iterate, k, points, points.length);
        double[] plain = iterate.logRatios[k].clone();
        if (mayDecline && Stream.concat(Stream.of(given.potentials), Stream.<double[]>of(plain))
                .flatMapToDouble(Arrays::stream)
                .anyMatch(exponent -> Double.isFinite(exponent) && Math.abs(exponent) > LARGEST_EXPONENT)) {
            return Optional.empty();
        }
        double[] origins = Arrays.stream(sum.values()).mapToDouble(MeansByPasses::origin).toArray();
        double[][] means = new double[points.length][];
        Arrays.setAll(means, i -> plain[i] == Double.NEGATIVE_INFINITY ? new double[0] : origins.clone());
        for (int f = 0; f < origins.length; f++) {
            double[] function = sum.values()[f];
            double origin = origins[f];
            DoubleSummaryStatistics range = Arrays.stream(function).summaryStatistics();
            for (double reach : new double[] {range.getMax() - origin, range.getMin() - origin}) {
                if (reach == 0) {
                    continue;
                }
                Arrays.setAll(iterate.potentials[sum.l()],
                        j -> given.potentials[sum.l()][j] + Math.log(Math.max(LEAST, (function[j] - origin) / reach)));
                engine.recompute(iterate, k, points, points.length);
                for (int i : points) {
                    if (means[i].length > 0) {
                        means[i][f] += reach * Math.exp(iterate.logRatios[k][i] - plain[i]);
                    }
                }
            }
        }
        return Optional.of(means);
    }

    /** The point of their range nearest 0. Measured from it, far values keep their digits, and so do small ones. */
    static double origin(double[] values) {
        DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
        return Math.max(range.getMin(), Math.min(0, range.getMax()));
    }
}
