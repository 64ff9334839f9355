package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.product.PackedMatrix;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A sheet of the plan as u(a)·K(a, b)·w(b), over the left and right axes of a {@link AxisSplit}. K holds the edges
 * between the two sides, is the same for every sheet, and changes only with η. The potentials go into u and w.
 *
 * <p>Each factor is scaled so that its largest entry is at most {@link #TOP}, and is zero below {@link #CUT} of that.
 * So no product of three overflows or is subnormal, and none is wrong by more than CUT·TOP³.
 */
public final class KernelFactors {
    static final double TOP = 0x1p310;
    static final double CUT = 0x1p-640;

    final AxisSplit split;
    final VectorOps ops;
    final Side left;
    final Side right;
    /** K, and its transpose. */
    final PackedMatrix kernel;
    final PackedMatrix transposed;
    /** The log scales in base 2, by outer axis. */
    final double[][] outerExponents;
    /** Turns a cost into an exponent. */
    double scale = Double.NaN;

    private final CostLines between;
    private @Nullable PackedMatrix weighted;

    public KernelFactors(PairCosts pairs, AxisSplit split, VectorOps ops) {
        this.split = split;
        this.ops = ops;
        left = new Side(new PairLines(pairs, split.left(), true, ops));
        right = new Side(new PairLines(pairs, split.right(), true, ops));
        int[] axes = split.left().inner;
        between = new PairLines(pairs, new LineLayout(pairs.shape(), axes[0], Arrays.copyOfRange(axes, 1, axes.length),
                split.right().inner), false, ops);
        kernel = new PackedMatrix(left.size, right.least.length, ops);
        transposed = new PackedMatrix(right.size, left.least.length, ops);
        outerExponents = Tuples.zeros(pairs.shape());
        findLeast();
    }

    /** One side of a sheet. */
    static final class Side {
        final CostLines lines;
        final int size;
        /** The cost moved here from K, so that an outlier's row or column of K does not vanish. */
        final double[] least;
        /** The log scales less that cost, in base 2. */
        final double[] exponents;

        Side(CostLines lines) {
            this.lines = lines;
            size = lines.layout().size;
            least = new double[lines.layout().length];
            exponents = new double[least.length];
        }

        void load(double[][] logScales, double scale) {
            lines.layout().exponents(logScales, exponents);
            for (int e = 0; e < size; e++) {
                exponents[e] -= scale * least[e];
            }
        }
    }

    void load(double[][] logScales, double eta) {
        if (scale != VectorOps.LOG2_E / eta) {
            scale = VectorOps.LOG2_E / eta;
            weighted = null;
            kernelRows(false, (row, a) -> {
                kernel.set(a, 0, row);
                transposed.set(0, a, row.transposed());
            });
        }
        left.load(logScales, scale);
        right.load(logScales, scale);
        for (int l : split.left().outer) {
            for (int j = 0; j < logScales[l].length; j++) {
                outerExponents[l][j] = logScales[l][j] * VectorOps.LOG2_E;
            }
        }
    }

    /** K times the cost that remains in it, in units of the exponent so that nothing overflows. Made on first use. */
    synchronized PackedMatrix weighted() {
        PackedMatrix found = weighted;
        if (found == null) {
            PackedMatrix made = new PackedMatrix(left.size, right.least.length, ops);
            kernelRows(true, (row, a) -> made.set(a, 0, row));
            weighted = made;
            return made;
        }
        return found;
    }

    /** Writes a factor: TOP·2^(exponents − scale·costs + shift), where the shift leaves no exponent above 0. */
    void factor(double[] costs, double[] exponents, double shift, double[] out, double[] laneSums) {
        ops.exp(costs, scale, exponents, shift, 0, out.length, out, laneSums);
        for (int e = 0; e < out.length; e++) {
            out[e] = out[e] < CUT ? 0 : out[e] * TOP;
        }
    }

    private void findLeast() {
        double[] columns = new double[right.size];
        Arrays.fill(columns, Double.POSITIVE_INFINITY);
        costRows((costs, a) -> {
            double least = Double.POSITIVE_INFINITY;
            for (int b = 0; b < columns.length; b++) {
                least = costs[b] < least ? costs[b] : least;
            }
            left.least[a] = Double.isFinite(least) ? least : 0;
            for (int b = 0; b < columns.length; b++) {
                double rest = costs[b] - left.least[a];
                columns[b] = rest < columns[b] ? rest : columns[b];
            }
        });
        for (int b = 0; b < columns.length; b++) {
            right.least[b] = Double.isFinite(columns[b]) ? columns[b] : 0;
        }
    }

    private void kernelRows(boolean timesCost, ObjIntConsumer<MatrixView> action) {
        double[] rest = new double[right.least.length];
        double[] row = new double[rest.length];
        double[] none = new double[rest.length];
        double[] laneSums = new double[VectorOps.PAD];
        Arrays.fill(none, right.size, none.length, Double.NEGATIVE_INFINITY);
        costRows((costs, a) -> {
            for (int b = 0; b < right.size; b++) {
                rest[b] = costs[b] - left.least[a] - right.least[b];
            }
            factor(rest, none, 0, row, laneSums);
            for (int b = 0; timesCost && b < right.size; b++) {
                row[b] = row[b] == 0 ? 0 : row[b] * (scale * rest[b]);
            }
            action.accept(MatrixView.of(row, 1, right.size), a);
        });
    }

    /** Calls the action for each index of the left side, with the costs from there to the whole right side. */
    private void costRows(ObjIntConsumer<double[]> action) {
        LineLayout layout = between.layout();
        CostLines.Reader reader = between.reader();
        int[] index = new int[layout.shape.length];
        int moved = -1;
        for (int a = 0; a < left.size; a++) {
            action.accept(reader.line(index, moved), a);
            moved = layout.next(index);
            index[layout.axis] += moved < 0 ? 1 : 0;
        }
    }
}
