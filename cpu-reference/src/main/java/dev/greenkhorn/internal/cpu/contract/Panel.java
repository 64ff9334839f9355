package dev.greenkhorn.internal.cpu.contract;

import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.product.PackedMatrix;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Some columns of a contraction's right factor, ready to be multiplied by. Their logarithms are shifted, first by
 * columns and then by rows, so that the largest of each row and of each column is 0. The shift of the rows takes out
 * what a cost has of one point alone, as it does between clouds that lie far apart. Safe to share.
 */
final class Panel {
    /** The bytes of an entry: its power of 2, and then its logarithm in both precisions once a sum has been redone. */
    static final int ENTRY_BYTES = 20;
    /** The powers are multiplied by 2 to this, so that no product with a left factor is subnormal, which is slow. */
    static final int BIAS = VectorOps.LIMIT;
    /** {@link VectorOps#exp} may have clamped a power below this. */
    private static final double CLAMPED = Math.scalb(1.0, 1 - VectorOps.LIMIT);

    final int depth;
    final int width;
    /** −∞ for a row that is all −∞. */
    final double[] rowShifts;
    final double[] columnShifts;
    final PackedMatrix powers;

    private final Supplier<double[][]> logs;
    private final Supplier<int[]> order;
    private @Nullable Groups groups;

    /**
     * The shifted logarithms, in groups of columns that are alike, so that few rows matter to each group.
     *
     * @param columns by group and lane; the last column is repeated to fill the last group
     * @param logs by group, and then by row and lane
     * @param depths the same, negated, in single precision
     */
    record Groups(int[] columns, double[][] logs, float[][] depths) {}

    /**
     * Prepares the powers.
     *
     * @param values the logarithms by row and padded column, which are overwritten
     * @param logs gives them again, if a sum has to be redone
     * @param order gives the columns, with those that are alike together
     */
    Panel(double[][] values, int width, Supplier<double[][]> logs, Supplier<int[]> order, VectorOps ops) {
        this.width = width;
        this.logs = logs;
        this.order = order;
        depth = values.length;
        int padded = VectorOps.padded(width);
        LogLoops loops = LogLoops.of(ops);
        columnShifts = new double[padded];
        Arrays.fill(columnShifts, Double.NEGATIVE_INFINITY);
        for (double[] row : values) {
            Arrays.fill(row, width, padded, Double.NEGATIVE_INFINITY);
            loops.raise(row, 0, padded, columnShifts);
        }
        Arrays.setAll(columnShifts, j -> finite(columnShifts[j]));
        rowShifts = new double[VectorOps.padded(depth)];
        double[] laneSums = new double[VectorOps.PAD];
        double scale = Math.scalb(1.0, BIAS);
        for (int k = 0; k < depth; k++) {
            double[] row = values[k];
            rowShifts[k] = ops.largest(columnShifts, 1, row, 0, padded);
            ops.exp(columnShifts, 1, row, -finite(rowShifts[k]), 0, padded, row, laneSums);
            for (int j = 0; j < width; j++) {
                row[j] = row[j] < CLAMPED ? 0 : row[j] * scale;
            }
        }
        powers = PackedMatrix.of(MatrixView.of(values, depth, width), ops);
    }

    /** A shift that can be subtracted from −∞. */
    static double finite(double peak) {
        return peak == Double.NEGATIVE_INFINITY ? 0 : peak;
    }

    /** The groups, which are made when they are first needed. */
    synchronized Groups groups(int lanes) {
        if (groups == null) {
            int count = (width + lanes - 1) / lanes;
            int[] columns = Arrays.copyOf(order.get(), count * lanes);
            Arrays.fill(columns, width, columns.length, columns[width - 1]);
            Groups made = new Groups(columns, new double[count][depth * lanes], new float[count][depth * lanes]);
            double[][] values = logs.get();
            for (int k = 0; k < depth; k++) {
                for (int group = 0; group < count; group++) {
                    for (int lane = 0; lane < lanes; lane++) {
                        int j = columns[group * lanes + lane];
                        double log = values[k][j] - columnShifts[j] - finite(rowShifts[k]);
                        made.logs[group][k * lanes + lane] = log;
                        made.depths[group][k * lanes + lane] = Math.abs((float) log);
                    }
                }
            }
            groups = made;
        }
        return groups;
    }
}
