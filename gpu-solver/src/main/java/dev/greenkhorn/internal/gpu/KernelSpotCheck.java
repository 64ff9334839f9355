package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Kernels are compiled for their problem, so each is tried on a sample of that problem before it is trusted. */
final class KernelSpotCheck {
    private static final double ENTRIES = 2000;
    /** An arc between antipodes has only half the digits. */
    private static final double DOUBLE_TOLERANCE = 1e-6;
    private static final double SINGLE_TOLERANCE = 3e-3;
    /** A cost of more than so many η stands for a forbidden one, and sets no scale. */
    private static final double HUGE = 1e9;
    /** A sum whose logarithm is larger is made of such costs alone. */
    private static final double FAR = 100;

    private KernelSpotCheck() {}

    /** Throws unless the device's sums over the sample agree with sums done here. */
    static void run(DeviceSums device, Cost cost, boolean single, double eta) {
        int[] shape = cost.shape();
        IndexBox box = sample(shape);
        int[] extents = box.extents();
        double[] costs = costs(cost, box, single);
        // At this η every cost counts, and none magnifies rounding.
        double mild = Arrays.stream(costs).map(Math::abs).filter(c -> c < HUGE * eta).reduce(eta, Math::max);
        ScaledTerms terms = new ScaledTerms(shape);
        ScaledTerms right = new ScaledTerms(shape);
        for (int k = 0; k < shape.length; k++) {
            for (int j : box.indices(k)) {
                terms.set(k, j, Math.sin(j + k), 1 + Math.cos(j) / 2);
                right.set(k, j, Double.NEGATIVE_INFINITY, 0);
            }
        }
        int[] at = new int[shape.length];
        for (double entry : costs) {
            double level = -entry / mild;
            for (int k = 0; k < shape.length; k++) {
                level += terms.log(k, box.indices(k)[at[k]]);
            }
            for (int k = 0; k < shape.length && Double.isFinite(level); k++) {
                int j = box.indices(k)[at[k]];
                right.add(k, j, level - terms.log(k, j), 1);
            }
            Tuples.next(at, extents);
        }
        ScaledTerms found = new ScaledTerms(shape);
        device.sum(box, Tuples.range(shape.length), mild, terms, false, found);
        for (int k = 0; k < shape.length; k++) {
            for (int j : box.indices(k)) {
                expect(right.log(k, j), found.log(k, j), single ? SINGLE_TOLERANCE : DOUBLE_TOLERANCE);
            }
        }
    }

    private static IndexBox sample(int[] shape) {
        int[][] indices = new int[shape.length][];
        double room = ENTRIES;
        for (int k = 0; k < shape.length; k++) {
            long size = shape[k];
            int count = (int) Math.min(shape[k], Math.max(1, Math.pow(room, 1.0 / (shape.length - k))));
            indices[k] = IntStream.range(0, count).map(i -> (int) (size - 1 - (count - 1 - i) * size / count))
                    .toArray();
            room /= count;
        }
        return new IndexBox(indices);
    }

    /** The box's costs in row-major order, between the points as the device holds them. */
    private static double[] costs(Cost cost, IndexBox box, boolean single) {
        int[] extents = box.extents();
        PairCosts held = null;
        if (cost instanceof PairCosts pairs) {
            double[][][] points = new double[extents.length][][];
            Arrays.setAll(points, k -> Arrays.stream(pairs.coordinates(k))
                    .map(axis -> Arrays.stream(box.indices(k)).mapToDouble(j -> single ? (float) axis[j] : axis[j])
                            .toArray())
                    .toArray(double[][]::new));
            held = pairs.over(points);
        }
        double[] costs = new double[(int) box.entries()];
        int[] at = new int[extents.length];
        int[] index = new int[extents.length];
        for (int e = 0; e < costs.length; e++) {
            Arrays.setAll(index, k -> box.indices(k)[at[k]]);
            costs[e] = held == null ? cost.at(index) : held.at(at);
            Tuples.next(at, extents);
        }
        return costs;
    }

    private static void expect(double right, double found, double tolerance) {
        if (Math.abs(right) < FAR && !(Math.abs(found - right) <= tolerance)) {
            throw new DeviceUnavailableException("its kernels for this problem gave " + found + " where " + right
                    + " is right; update the device's driver, or use the CPU");
        }
    }
}
