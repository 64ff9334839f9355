package dev.greenkhorn.cost;

import dev.greenkhorn.InvalidProblemException;
import java.util.Arrays;

/** A cost with an entry for each tuple of points. An entry is finite, or +∞ for a forbidden tuple. */
public final class CostTensor {
    /** Entries that live elsewhere, such as in a mapped file. They are read from several threads and never change. */
    @FunctionalInterface
    public interface Source {
        /** Copies {@code count} entries, from row-major position {@code from}, to {@code into[at…]}. */
        void read(long from, int count, double[] into, int at);
    }

    private final int[] shape;
    private final Source source;
    private final boolean computed;
    private final String name;

    private CostTensor(int[] shape, Source source, boolean computed, String name) {
        this.shape = shape.clone();
        this.source = source;
        this.computed = computed;
        this.name = name;
        if (shape.length < 2 || Arrays.stream(shape).anyMatch(n -> n < 1)) {
            throw new InvalidProblemException(
                    "a cost needs two or more axes, none of them empty, but its shape is " + Arrays.toString(shape));
        }
        if (Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) > 0x1p62) {
            throw new InvalidProblemException("a cost of shape " + Arrays.toString(shape) + " has too many entries");
        }
    }

    /** A copy of a matrix, with a row for each point of the first marginal. */
    public static CostTensor of(double[][] matrix) {
        int columns = matrix.length == 0 ? 0 : matrix[0].length;
        double[][] rows = new double[matrix.length][];
        for (int i = 0; i < rows.length; i++) {
            if (matrix[i].length != columns) {
                throw new InvalidProblemException(
                        "row " + (i + 1) + " of the cost has " + matrix[i].length + " entries, not " + columns);
            }
            rows[i] = matrix[i].clone();
        }
        return view(new int[] {rows.length, columns}, (from, count, into, at) -> {
            int done = 0;
            while (done < count) {
                int column = (int) ((from + done) % columns);
                int run = Math.min(count - done, columns - column);
                System.arraycopy(rows[(int) ((from + done) / columns)], column, into, at + done, run);
                done += run;
            }
        });
    }

    /** A copy of a tensor whose values are in row-major order: the last index varies fastest. */
    public static CostTensor of(int[] shape, double[] values) {
        double[] copy = values.clone();
        CostTensor tensor = view(shape, (from, count, into, at) -> System.arraycopy(copy, (int) from, into, at, count));
        if (tensor.entries() != copy.length) {
            throw new InvalidProblemException("a cost of shape " + Arrays.toString(shape) + " needs "
                    + tensor.entries() + " values, not " + copy.length);
        }
        return tensor;
    }

    /** A function of the indices. A solve tabulates it if that fits in memory, and otherwise calls it on each pass. */
    public static CostTensor of(int[] shape, CostFunction function) {
        int[] sizes = shape.clone();
        return new CostTensor(sizes, (from, count, into, at) -> {
            int[] index = new int[sizes.length];
            for (int e = 0; e < count; e++) {
                long rest = from + e;
                for (int k = sizes.length - 1; k >= 0; k--) {
                    index[k] = (int) (rest % sizes[k]);
                    rest /= sizes[k];
                }
                into[at + e] = function.cost(index);
            }
        }, true, "the cost function");
    }

    /** Entries that are read where they are, without a copy. */
    public static CostTensor view(int[] shape, Source source) {
        return new CostTensor(shape, source, false, "the cost");
    }

    /** The same tensor under a name for error messages, such as its file's. */
    public CostTensor named(String newName) {
        return new CostTensor(shape, source, computed, newName);
    }

    /** The name used in error messages. */
    public String name() {
        return name;
    }

    /** The length of each axis. */
    public int[] shape() {
        return shape.clone();
    }

    /** The number of entries. */
    public long entries() {
        return Arrays.stream(shape).asLongStream().reduce(1, (a, b) -> a * b);
    }

    /** Whether the entries come from a {@link CostFunction}. */
    public boolean isComputed() {
        return computed;
    }

    /** Copies {@code count} entries, from row-major position {@code from}, to {@code into[at…]}. */
    public void read(long from, int count, double[] into, int at) {
        source.read(from, count, into, at);
    }
}
