package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Chosen indices of a tensor, less an offset for each index. Nothing is copied, so the tensor may be any size. */
public final class DenseCost implements Cost {
    /** If kept columns are no further apart than this on average, one read of them all is faster than one for each. */
    private static final int WIDEST_GAP = 8;
    /** The entries of one such read. Their array is new for each row, so it is short. */
    private static final int SPAN = 256;

    private final CostTensor tensor;
    private final long[] strides;
    private final int[][] kept;
    private final double[][] offsets;
    private final boolean mayForbid;
    private final int[] shape;
    private final boolean wholeRows;
    private final boolean nearColumns;
    private final Optional<double[][]> minima;

    /**
     * The cost C(kept₁[j₁], …, kept_m[j_m]) − Σ offsets_k[j_k].
     *
     * @param kept for each axis, the indices to keep, in ascending order
     */
    public DenseCost(CostTensor tensor, int[][] kept, double[][] offsets, boolean mayForbid) {
        this(tensor, kept, offsets, mayForbid, Optional.empty());
    }

    private DenseCost(CostTensor tensor, int[][] kept, double[][] offsets, boolean mayForbid,
            Optional<double[][]> minima) {
        this.minima = minima;
        this.tensor = tensor;
        this.kept = kept;
        this.offsets = offsets;
        this.mayForbid = mayForbid;
        shape = Arrays.stream(kept).mapToInt(axis -> axis.length).toArray();
        int[] full = tensor.shape();
        int last = full.length - 1;
        wholeRows = full[last] == shape[last];
        nearColumns = !wholeRows && !tensor.isComputed() && areNear(kept[last]);
        strides = new long[full.length];
        strides[last] = 1;
        for (int k = last; k > 0; k--) {
            strides[k - 1] = strides[k] * full[k];
        }
    }

    private static boolean areNear(int[] columns) {
        return columns.length > 1 && columns[columns.length - 1] - columns[0] < (long) WIDEST_GAP * columns.length
                && IntStream.range(1, columns.length).allMatch(j -> columns[j - 1] < columns[j]);
    }

    /** A whole tensor, as it is. */
    public static DenseCost of(CostTensor tensor, boolean mayForbid) {
        int[][] all = Arrays.stream(tensor.shape()).mapToObj(Tuples::range).toArray(int[][]::new);
        return new DenseCost(tensor, all, Tuples.zeros(tensor.shape()), mayForbid);
    }

    /** The same indices of the tensor, less other offsets. */
    public DenseCost withOffsets(double[][] otherOffsets) {
        return new DenseCost(tensor, kept, otherOffsets, mayForbid);
    }

    /** The same matrix, which remembers its {@link #minima}. */
    DenseCost withMinima(double[][] known) {
        return new DenseCost(tensor, kept, offsets, mayForbid, Optional.of(known));
    }

    /** The least entry of each row, and then of each column once those are subtracted, if they are already known. */
    public Optional<double[][]> minima() {
        return minima.map(Tuples::copy);
    }

    /** Copies {@code count} entries, from row-major position {@code from}, to {@code into[at…]}. */
    public void read(long from, int count, double[] into, int at) {
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        long rest = from;
        for (int k = last; k >= 0; k--) {
            index[k] = (int) (rest % shape[k]);
            rest /= shape[k];
        }
        int done = 0;
        int column = index[last];
        while (done < count) {
            int run = Math.min(count - done, shape[last] - column);
            along(index, last, column, run, into, at + done);
            done += run;
            column = 0;
            Tuples.next(index, shape, last, -1);
        }
    }

    @Override
    public int[] shape() {
        return shape;
    }

    @Override
    public double at(int[] index) {
        double[] entry = new double[1];
        int last = shape.length - 1;
        along(index, last, index[last], 1, entry, 0);
        return entry[0];
    }

    @Override
    public void line(int[] index, int axis, double[] into) {
        along(index, axis, 0, shape[axis], into, 0);
    }

    /** Writes the first {@code count} entries of a line along the last axis. */
    public void startOfLine(int[] index, int count, double[] into) {
        along(index, shape.length - 1, 0, count, into, 0);
    }

    @Override
    public DenseCost restrictedTo(int[][] points) {
        int[][] indices = new int[shape.length][];
        double[][] theirOffsets = new double[shape.length][];
        Arrays.setAll(indices, k -> Arrays.stream(points[k]).map(j -> kept[k][j]).toArray());
        Arrays.setAll(theirOffsets, k -> Arrays.stream(points[k]).mapToDouble(j -> offsets[k][j]).toArray());
        return new DenseCost(tensor, indices, theirOffsets, mayForbid);
    }

    @Override
    public boolean mayForbid() {
        return mayForbid;
    }

    @Override
    public boolean mayHaveStandIns() {
        return true;
    }

    @Override
    public Optional<PairCosts> fromPoints() {
        return Optional.empty();
    }

    @Override
    public void edgeLine(int k, int i, int l, double[] into) {
        line(new int[] {i, i}, l, into);
    }

    @Override
    public <T> T match(Function<PairCosts, T> ifPoints, Function<DenseCost, T> ifTensor,
            Function<SparseCost, T> ifSparse) {
        return ifTensor.apply(this);
    }

    /** Reads near columns of the row that starts here, a span at a time. */
    private void gather(long start, int[] columns, int from, int count, double[] into, int at) {
        int last = columns[from + count - 1];
        double[] span = new double[Math.min(SPAN, last - columns[from] + 1)];
        for (int j = 0; j < count;) {
            int first = columns[from + j];
            int length = Math.min(span.length, last - first + 1);
            tensor.read(start + first, length, span, 0);
            for (; j < count && columns[from + j] - first < length; j++) {
                into[at + j] = span[columns[from + j] - first];
            }
        }
    }

    private void along(int[] index, int axis, int from, int count, double[] into, int at) {
        long start = 0;
        double offset = 0;
        for (int k = 0; k < shape.length; k++) {
            if (k != axis) {
                start += kept[k][index[k]] * strides[k];
                offset += offsets[k][index[k]];
            }
        }
        if (wholeRows && axis == shape.length - 1) {
            tensor.read(start + from, count, into, at);
        } else if (nearColumns && axis == shape.length - 1 && count > 1) {
            gather(start, kept[axis], from, count, into, at);
        } else {
            for (int j = 0; j < count; j++) {
                tensor.read(start + kept[axis][from + j] * strides[axis], 1, into, at + j);
            }
        }
        // The row's offset is always subtracted first, so an entry rounds alike in its row and in its column.
        double[] own = offsets[axis];
        if (axis == 0) {
            for (int j = 0; j < count; j++) {
                into[at + j] = into[at + j] - own[from + j] - offset;
            }
        } else if (at == from) {
            // The JIT compiler vectorises only a loop whose arrays share an index.
            for (int j = from; j < from + count; j++) {
                into[j] = into[j] - offset - own[j];
            }
        } else {
            for (int j = 0; j < count; j++) {
                into[at + j] = into[at + j] - offset - own[from + j];
            }
        }
    }
}
