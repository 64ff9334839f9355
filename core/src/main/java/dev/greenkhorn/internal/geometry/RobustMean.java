package dev.greenkhorn.internal.geometry;

import java.util.Arrays;

/** The middle of a cloud: the weighted mean of its points, without those far from the rest. */
public final class RobustMean {
    private static final int SAMPLES = 31;
    /** A point is left out if it is more than this many median distances from the median. */
    private static final double FAR = 20;

    private RobustMean() {}

    /** The cloud is indexed by dimension and point. */
    static double[] of(double[][] cloud, double[] weights) {
        double[] centre = Arrays.stream(cloud).mapToDouble(RobustMean::median).toArray();
        double[] distances = distancesFromMedian(cloud);
        double limit = FAR * median(distances);
        double total = 0;
        double[] shares = new double[weights.length];
        for (int j = 0; j < weights.length; j++) {
            shares[j] = distances[j] <= limit ? weights[j] : 0;
            total += shares[j];
        }
        for (int d = 0; d < cloud.length; d++) {
            double shift = 0;
            for (int j = 0; j < weights.length; j++) {
                shift += shares[j] / total * (cloud[d][j] - centre[d]);
            }
            centre[d] += shift;
        }
        return centre;
    }

    /** Each point's L1 distance from the median of every coordinate. */
    static double[] distancesFromMedian(double[][] cloud) {
        double[] distances = new double[cloud[0].length];
        for (double[] axis : cloud) {
            double median = median(axis);
            for (int j = 0; j < distances.length; j++) {
                distances[j] += Math.abs(axis[j] - median);
            }
        }
        return distances;
    }

    /** The median of an evenly spaced sample. */
    public static double median(double[] values) {
        double[] sample = new double[Math.min(SAMPLES, values.length)];
        for (int s = 0; s < sample.length; s++) {
            sample[s] = values[(int) ((long) s * values.length / sample.length)];
        }
        Arrays.sort(sample);
        return sample[sample.length / 2];
    }
}
