package dev.greenkhorn.internal.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Two marginals, with the entries in single precision and their sums in double. Masses must be positive. */
final class SingleSweep implements Sweep {
    /** What may be skipped, as a share of a sum. */
    static final double NEGLIGIBLE = 3e-8;

    /** A row's total is within this of 1, so the exponents held at 2⁻¹⁰⁰ add under 1e-24 of it each. */
    private static final double LEEWAY = 1e6;
    private static final double FLOOR = 1e-17;
    /** Sums start here and not at 0, to keep clear of subnormal numbers, which some processors crawl on. */
    private static final float ZERO = 1e-32f;
    /** Blocks between moves of the sums to double precision: their rounding then stays near 1e-7. */
    private static final int BLOCKS_HELD = 32;

    private final SingleRows rows;
    private final @Nullable Tiles tiles;
    private final int other;
    private final double unit;
    private final float[] exponents;
    private final double[] corrections;
    private float scale;
    private double base;

    /** The masses that are added should total about {@code unit}. */
    SingleSweep(SingleRows rows, int axis, double unit, @Nullable Tiles tiles) {
        this.tiles = tiles;
        this.rows = rows;
        this.other = 1 - axis;
        this.unit = unit;
        exponents = new float[Lanes.padded(rows.size)];
        corrections = new double[rows.size];
        Arrays.fill(exponents, Float.NEGATIVE_INFINITY);
    }

    /** Whether costs near η are well inside the range of single precision. */
    boolean suits(double eta) {
        double size = Math.abs(eta / rows.weight);
        return size > 1e-20 && size < 1e20;
    }

    @Override
    public void load(double[][] logScales, double eta) {
        double[] given = logScales[other];
        double sum = 0;
        for (double logScale : given) {
            sum += logScale;
        }
        base = sum / given.length * Lanes.LOG2_E;
        for (int j = 0; j < given.length; j++) {
            // A column shares the rounding of its potential, so that would not average out.
            double exponent = given[j] * Lanes.LOG2_E - base;
            exponents[j] = (float) exponent;
            corrections[j] = unit * (1 + (exponent - exponents[j]) / Lanes.LOG2_E);
        }
        scale = (float) (rows.weight / eta * Lanes.LOG2_E);
        if (tiles != null) {
            tiles.load(given, scale);
        }
    }

    @Override
    public double floor(double size) {
        return FLOOR * Math.max(size, unit) + (tiles == null ? 0 : tiles.floor(size));
    }

    @Override
    public Worker worker() {
        return new SingleWorker();
    }

    private final class SingleWorker extends MatrixWorker {
        private final float[][] masses = new float[BLOCK][length];
        private final float[][] costs = new float[BLOCK][];
        private final float[] recent = new float[length];
        private final double[] sums = new double[length];
        private final float[] scales = new float[BLOCK];
        private final float[] spill = new float[Lanes.PAD];
        private int held;

        SingleWorker() {
            super(exponents.length, LEEWAY, tiles);
            Arrays.fill(recent, ZERO);
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, boolean keepCosts) {
            rows.find(points, at, count, from, to, masses, costs);
        }

        @Override
        double exp(int r, int from, int to) {
            return SingleLanes.exp(costs[r], scale, exponents, (float) shifts[r], from, to, masses[r], spill);
        }

        @Override
        double largest(int r, int from, int to) {
            return SingleLanes.largest(costs[r], scale, exponents, from, to);
        }

        @Override
        double weigh(int r) {
            throw new UnsupportedOperationException("the transport cost is summed in double precision");
        }

        @Override
        double rounded(double shift) {
            return (float) shift;
        }

        @Override
        double base() {
            return base;
        }

        @Override
        public void add(double[] given, int count) {
            for (int r = 0; r < BLOCK; r++) {
                double factor = r < count ? given[r] / unit / totals[r] : 0;
                scales[r] = factor < ZERO ? 0 : (float) factor;
            }
            for (int run = 0; run < runsEnd; run += 2) {
                SingleLanes.addFour(recent, scales, masses, runs[run], runs[run + 1]);
            }
            held++;
            if (held == BLOCKS_HELD) {
                flush();
            }
        }

        @Override
        public void drain(double[][] into) {
            flush();
            for (int j = 0; j < corrections.length; j++) {
                into[other][j] += sums[j] * corrections[j];
            }
            Arrays.fill(sums, 0);
        }

        private void flush() {
            for (int j = 0; j < length; j++) {
                sums[j] += recent[j];
            }
            Arrays.fill(recent, ZERO);
            held = 0;
        }
    }
}
