package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.PaddedCloud;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SpatialOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the runs of columns that provably add nothing to some rows, under a squared distance between points that are
 * in {@link SpatialOrder}. With s the slope of the cost, x = z + e a row near an anchor z, and y in a box c ± h,
 *
 * <pre>v − s‖x − y‖² ≤ max(v − s‖z − y‖²) + 2s·e·(c − z) + 2s·|e|·h − s‖e‖².</pre>
 *
 * <p>The maximum is found once for many rows, and the bound is loose only by a product of two small lengths.
 */
public final class TileSkipper {
    /** The bound uses a guess of a row's total. It is valid if the true total is at least this share of the guess. */
    static final double MIN_TOTAL = 1e-2;
    /** A column's sum is trusted if it is this many times what it may have lost. */
    private static final double MARGIN = 1e4;
    /**
     * Tiles are tested only if the exponent across the whole cloud is this many times the threshold (SolveBenchmark).
     */
    private static final double MIN_SPREAD = 5;
    private static final int DIM = PaddedCloud.MIN_DIMENSION;

    private final VectorOps ops;
    private final PaddedCloud rows;
    private final PaddedCloud columns;
    private final double[][] rowBoxes;
    private final double[][] boxes;
    private final int width;
    private final double[] logWeights;
    private final double[] potentials;
    private final double extent;
    /** The base-2 exponent, without the column's weight, below which an entry is skipped. */
    private final double threshold;
    private final double floor;
    private double slope;
    private boolean active;
    private long loads;

    private TileSkipper(Instance instance, PairCosts pairs, int axis, VectorOps ops, double precision) {
        this.ops = ops;
        rows = new PaddedCloud(pairs.coordinates(axis));
        columns = new PaddedCloud(pairs.coordinates(1 - axis));
        int size = pairs.shape()[1 - axis];
        width = SpatialOrder.LEAF * (size < 20_000 ? 2 : 4);
        rowBoxes = boxes(rows, pairs.shape()[axis], SpatialOrder.LEAF);
        boxes = boxes(columns, size, width);
        double wholeExtent = extent(boxes(columns, size, size)[0]);
        boolean compact = Arrays.stream(boxes).mapToDouble(TileSkipper::extent).average().orElse(0) < wholeExtent / 3;
        extent = compact ? wholeExtent : 0;
        logWeights = instance.logWeights(1 - axis);
        potentials = new double[VectorOps.padded(size)];
        Arrays.fill(potentials, Double.NEGATIVE_INFINITY);
        double lightest = Arrays.stream(logWeights).min().orElseThrow();
        double heaviest = Arrays.stream(logWeights).max().orElseThrow();
        double total = Arrays.stream(instance.weights(1 - axis)).sum();
        threshold = (Math.log(precision * MIN_TOTAL / total) + lightest - heaviest) * VectorOps.LOG2_E;
        floor = MARGIN * precision * Math.exp(lightest) / total;
    }

    /**
     * The tiles for rows along an axis, if the cost has them.
     *
     * @param precision the share of a row's or a column's weight that may be skipped
     */
    public static @Nullable TileSkipper of(Instance instance, int axis, VectorOps ops, double precision) {
        return instance.cost().squaredDistances()
                .filter(pairs -> pairs.dimension() <= DIM && pairs.weight(0, 1) > 0
                        && pairs.shape()[1 - axis] >= 8 * SpatialOrder.LEAF)
                .map(pairs -> new TileSkipper(instance, pairs, axis, ops, precision)).orElse(null);
    }

    /** Takes the columns' log scales, and the base-2 slope of the cost. */
    void load(double[] logScales, double givenSlope) {
        slope = givenSlope;
        active = slope * extent > MIN_SPREAD * Math.abs(threshold) && Double.isFinite(slope * extent);
        loads++;
        for (int j = 0; active && j < logScales.length; j++) {
            potentials[j] = (logScales[j] - logWeights[j]) * VectorOps.LOG2_E;
        }
    }

    /** As {@link Sweep#floor}. */
    double floor(double size) {
        return active ? floor * size : 0;
    }

    /** Finds the runs of columns to visit. Each thread has its own. */
    final class Finder {
        private final double[] tileMaxima = new double[boxes.length];
        private final double[] distances = new double[potentials.length];
        private final PaddedCloud anchor = new PaddedCloud(new double[DIM][1]);
        private final boolean[] needed = new boolean[boxes.length];
        private int leaf = -1;
        private long load;

        /** Whether skipping is worth trying, at the loaded slope. */
        boolean isActive() {
            return active;
        }

        /**
         * Writes the start and end of each run that may matter to one of these rows, and returns how many it wrote.
         *
         * @param shifts for each row, {@code base} plus the base-2 exponent that brings its total near 1
         */
        int find(int[] points, int at, int count, double[] shifts, double base, int[] runs) {
            Arrays.fill(needed, false);
            for (int r = 0; r < count; r++) {
                mark(points[at + r], threshold - (shifts[r] - base));
            }
            int written = 0;
            for (int t = 0; t < needed.length; t++) {
                if (needed[t]) {
                    boolean joins = t > 0 && needed[t - 1] && t * width - runs[written - 2] < MatrixWorker.TILE;
                    if (!joins) {
                        runs[written] = t * width;
                        written += 2;
                    }
                    runs[written - 1] = Math.min(potentials.length, (t + 1) * width);
                }
            }
            return written;
        }

        private void mark(int row, double least) {
            double[] z = rowBoxes[row / SpatialOrder.LEAF];
            if (leaf != row / SpatialOrder.LEAF || load != loads) {
                load = loads;
                leaf = row / SpatialOrder.LEAF;
                findTileMaxima(z);
            }
            double e0 = rows.values[row] - z[0];
            double e1 = rows.values[rows.stride + row] - z[1];
            double e2 = rows.values[2 * rows.stride + row] - z[2];
            double own = e0 * (z[0] + e0 / 2) + e1 * (z[1] + e1 / 2) + e2 * (z[2] + e2 / 2);
            for (int t = 0; t < needed.length; t++) {
                if (!needed[t]) {
                    double[] box = boxes[t];
                    double gain = e0 * box[0] + e1 * box[1] + e2 * box[2] - own
                            + Math.abs(e0) * box[DIM] + Math.abs(e1) * box[DIM + 1] + Math.abs(e2) * box[DIM + 2];
                    // The term in 1e-6 allows for rounding when the exponents are huge.
                    needed[t] = !(tileMaxima[t] + 2 * slope * gain + 1e-6 * Math.abs(least) < least);
                }
            }
        }

        private void findTileMaxima(double[] z) {
            for (int d = 0; d < DIM; d++) {
                anchor.values[d * anchor.stride] = z[d];
            }
            for (int t = 0; t < tileMaxima.length; t++) {
                int to = Math.min(potentials.length, (t + 1) * width);
                ops.differences(CostLoops.SQUARED, anchor, 0, columns, t * width, to, distances);
                tileMaxima[t] = ops.largest(distances, slope, potentials, t * width, to);
            }
        }
    }

    /** For each run of points, the centre of its box and then the half-widths. */
    private static double[][] boxes(PaddedCloud cloud, int size, int run) {
        double[][] boxes = new double[(size + run - 1) / run][2 * DIM];
        for (int t = 0; t < boxes.length; t++) {
            for (int d = 0; d < DIM; d++) {
                double low = Double.POSITIVE_INFINITY;
                double high = Double.NEGATIVE_INFINITY;
                for (int j = t * run; j < Math.min(size, (t + 1) * run); j++) {
                    low = Math.min(low, cloud.values[d * cloud.stride + j]);
                    high = Math.max(high, cloud.values[d * cloud.stride + j]);
                }
                boxes[t][d] = (low + high) / 2;
                boxes[t][DIM + d] = (high - low) / 2;
            }
        }
        return boxes;
    }

    /** The squared diagonal. */
    private static double extent(double[] box) {
        return 4 * (box[DIM] * box[DIM] + box[DIM + 1] * box[DIM + 1] + box[DIM + 2] * box[DIM + 2]);
    }
}
