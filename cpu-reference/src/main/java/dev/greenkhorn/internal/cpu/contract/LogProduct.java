package dev.greenkhorn.internal.cpu.contract;

import dev.greenkhorn.internal.cpu.product.MatrixProduct;
import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;

/**
 * log₂ Σ_k 2^(A_ik + B_kj), for a strip of the rows of A and a {@link Panel} of B. It holds one thread's scratch space.
 *
 * <p>Each row is shifted so that its largest power is 1, and the powers are multiplied as matrices. A power below 2⁻⁹⁰⁰
 * is inexact, so a sum is kept only if all such terms together are below its rounding error. The other sums are redone
 * with exponentials. They arise at a small η, where few terms of a sum matter, so a min-plus product in single
 * precision first finds those terms.
 */
final class LogProduct {
    /** The rows of a strip. Its buffers then stay in the L2 cache beside a block of the panel. */
    static final int STRIP = 4 * MatrixProduct.TILE_ROWS;
    /** The bytes of scratch space for each entry of a strip. */
    static final int ENTRY_BYTES = 3 * Double.BYTES + Float.BYTES;
    /** Terms that together are this many binary places below a sum do not change it. */
    private static final int PLACES = 54;

    /** The strip of A, padded with −∞, which the caller fills before each product. */
    final double[][] left;

    private final VectorOps ops;
    private final LogLoops loops;
    private final MatrixProduct product = new MatrixProduct();
    private final double[][] powers;
    private final double[][] sums;
    private final double[] shifts = new double[STRIP];
    private final int[] spoilt = new int[STRIP];
    private final float[][] depths;
    private final int[] chosen;
    private final double[] terms;
    private final double[] peaks = new double[VectorOps.PAD];
    private final double[] totals = new double[VectorOps.PAD];
    private final double[] redone = new double[VectorOps.PAD];
    private final double[] laneSums = new double[VectorOps.PAD];
    private final double[] zeros;

    /** For strips of at most this many rows, and factors of at most this many rows and columns. */
    LogProduct(int rows, int size, VectorOps ops) {
        this.ops = ops;
        loops = LogLoops.of(ops);
        int height = Math.min(STRIP, rows);
        int padded = VectorOps.padded(size);
        left = new double[height][padded];
        powers = new double[height][padded];
        sums = new double[height][padded];
        depths = new float[height][padded];
        chosen = new int[padded];
        terms = new double[padded * loops.lanes()];
        zeros = new double[terms.length];
    }

    /** Writes the product of the strip's first rows to out, from this row and column on. It overwrites the strip. */
    void multiply(int rows, Panel panel, double[][] out, int row, int column) {
        int depth = VectorOps.padded(panel.depth);
        for (int r = 0; r < rows; r++) {
            shifts[r] = Panel.finite(ops.largest(panel.rowShifts, -1, left[r], 0, depth));
            ops.exp(panel.rowShifts, -1, left[r], -shifts[r], 0, depth, powers[r], laneSums);
        }
        product.multiply(MatrixView.of(powers, rows, panel.depth), panel.powers,
                MatrixView.of(sums, rows, panel.width));
        // With the bias, an inexact term is off by at most 2.
        double floor = Math.scalb(2.0 * panel.depth, PLACES);
        int width = VectorOps.padded(panel.width);
        int count = 0;
        for (int r = 0; r < rows; r++) {
            Arrays.fill(sums[r], panel.width, width, 2 * floor);
            if (loops.log(sums[r], width, Panel.BIAS, panel.columnShifts, shifts[r], floor, out[row + r], column)) {
                spoilt[count++] = r;
                shift(r, panel);
            }
        }
        if (count > 0) {
            redo(count, panel, floor, out, row, column);
        }
    }

    private void shift(int r, Panel panel) {
        double[] logs = left[r];
        float[] rounded = depths[r];
        double shift = shifts[r];
        for (int k = 0; k < panel.depth; k++) {
            logs[k] = logs[k] + panel.rowShifts[k] - shift;
        }
        for (int k = 0; k < panel.depth; k++) {
            rounded[k] = Math.abs((float) logs[k]);
        }
    }

    private void redo(int count, Panel panel, double floor, double[][] out, int row, int column) {
        int lanes = loops.lanes();
        Panel.Groups groups = panel.groups(lanes);
        int[] columns = groups.columns();
        float margin = PLACES + Integer.SIZE - Integer.numberOfLeadingZeros(panel.depth);
        for (int group = 0; group < groups.logs().length; group++) {
            int start = group * lanes;
            for (int s = 0; s < count; s++) {
                int r = spoilt[s];
                if (anyAtMost(sums[r], columns, start, start + lanes, floor)) {
                    sumGroup(r, groups.logs()[group],
                            loops.select(depths[r], groups.depths()[group], panel.depth, margin, chosen));
                    for (int lane = 0; lane < lanes; lane++) {
                        int j = columns[start + lane];
                        out[row + r][column + j] = peaks[lane] == -Double.MAX_VALUE ? Double.NEGATIVE_INFINITY
                                : redone[lane] + panel.columnShifts[j];
                    }
                }
            }
        }
    }

    private static boolean anyAtMost(double[] values, int[] columns, int from, int to, double floor) {
        for (int at = from; at < to; at++) {
            if (values[columns[at]] <= floor) {
                return true;
            }
        }
        return false;
    }

    /** Sums the chosen terms of one row and each column of a group. */
    private void sumGroup(int r, double[] group, int count) {
        loops.gather(left[r], group, chosen, count, terms, peaks);
        ops.exp(zeros, 0, terms, 0, 0, VectorOps.padded(count * loops.lanes()), terms, laneSums);
        loops.total(terms, count, totals);
        loops.log(totals, loops.lanes(), 0, peaks, shifts[r], 0, redone, 0);
    }
}
