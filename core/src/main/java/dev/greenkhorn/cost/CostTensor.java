package dev.greenkhorn.cost;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseLayouts;
import dev.greenkhorn.internal.geometry.SparseSource;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** A cost with an entry for each tuple of points. An entry is finite, or +∞ for a forbidden tuple. */
public final class CostTensor {
    /** Entries that live elsewhere, such as in a mapped file. They are read from several threads and never change. */
    @FunctionalInterface
    public interface Source {
        /**
         * Copies consecutive entries to an array.
         *
         * @param from the row-major position of the first entry
         * @param count the number of entries
         * @param into the array to fill
         * @param at the position in that array of the first entry
         */
        void read(long from, int count, double[] into, int at);
    }

    /** Receives the entries of a sparse matrix. */
    @FunctionalInterface
    public interface EntryVisitor {
        /**
         * Takes one entry.
         *
         * @param row its row, counted from 0
         * @param column its column
         * @param cost its cost, which is finite
         */
        void visit(int row, int column, double cost);
    }

    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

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
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "a cost needs two or more axes, none of them empty, but its shape is " + Arrays.toString(shape));
        }
        if (Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) > 0x1p62) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE,
                    "a cost of shape " + Arrays.toString(shape) + " has too many entries");
        }
    }

    /**
     * Copies a cost matrix.
     *
     * @param matrix a row for each point of the first marginal
     * @return the cost
     * @throws InvalidProblemException if the matrix is empty, or its rows differ in length
     */
    public static CostTensor of(double[][] matrix) {
        int columns = matrix.length == 0 ? 0 : matrix[0].length;
        double[][] rows = new double[matrix.length][];
        for (int i = 0; i < rows.length; i++) {
            if (matrix[i].length != columns) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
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

    /**
     * Copies a cost tensor.
     *
     * @param shape the length of each axis
     * @param values the entries in row-major order, in which the last index varies fastest
     * @return the cost
     * @throws InvalidProblemException if there are fewer than two axes, one is empty, or the values do not fit the
     *     shape
     */
    public static CostTensor of(int[] shape, double[] values) {
        double[] copy = values.clone();
        CostTensor tensor = view(shape, (from, count, into, at) -> System.arraycopy(copy, (int) from, into, at, count));
        if (tensor.entries() != copy.length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "a cost of shape " + Arrays.toString(shape) + " needs "
                    + tensor.entries() + " values, not " + copy.length);
        }
        return tensor;
    }

    /**
     * Makes a cost from a function of the indices. A solve tabulates it if the table fits in memory, and otherwise
     * calls it on each pass.
     *
     * @param shape the length of each axis
     * @param function the cost of each tuple
     * @return the cost
     * @throws InvalidProblemException if there are fewer than two axes, one is empty, or there are over 2⁶² entries
     */
    public static CostTensor of(int[] shape, CostFunction function) {
        int[] sizes = shape.clone();
        return new CostTensor(sizes, (from, count, into, at) -> {
            int[] index = new int[sizes.length];
            for (int e = 0; e < count; e++) {
                into[at + e] = function.cost(Tuples.place(from + e, sizes, index));
            }
        }, true, "the cost function");
    }

    /**
     * Copies a sparse matrix from a list of its entries, which is SciPy's COO layout. A pair that is not listed is
     * forbidden, and a listed zero is a cost. A pass takes time and memory linear in the entries, and runs on the CPU.
     *
     * @param rows the number of points of the first marginal
     * @param columns the number of points of the second
     * @param rowIndices the row of each entry, counted from 0. The entries may be in any order.
     * @param columnIndices the column of each entry
     * @param costs the cost of each entry
     * @return the cost
     * @throws InvalidProblemException if the arrays differ in length, an index is outside the matrix, a pair is listed
     *     twice, or a cost is NaN or −∞
     */
    public static CostTensor sparse(int rows, int columns, int[] rowIndices, int[] columnIndices, double[] costs) {
        return Sparse.tensor(SparseLayouts.ofPairs(rows, columns, rowIndices, columnIndices.clone(), costs.clone()));
    }

    /**
     * As {@link #sparse}, from compressed rows, which is SciPy's CSR layout.
     *
     * @param columns the number of points of the second marginal
     * @param starts row i has the entries from {@code starts[i]} up to {@code starts[i + 1]}; SciPy's {@code indptr}
     * @param columnIndices the column of each entry, counted from 0, in any order within a row
     * @param costs the cost of each entry
     * @return the cost
     * @throws InvalidProblemException as {@link #sparse} does, or if the starts do not rise from 0 to the number of
     *     entries
     */
    public static CostTensor sparseRows(int columns, int[] starts, int[] columnIndices, double[] costs) {
        return Sparse.tensor(SparseLayouts.ofRows(columns, starts.clone(), columnIndices.clone(), costs.clone()));
    }

    /**
     * As {@link #sparse}, from compressed columns, which is SciPy's CSC layout.
     *
     * @param rows the number of points of the first marginal
     * @param starts column j has the entries from {@code starts[j]} up to {@code starts[j + 1]}
     * @param rowIndices the row of each entry, counted from 0, in any order within a column
     * @param costs the cost of each entry
     * @return the cost
     * @throws InvalidProblemException as {@link #sparseRows} does
     */
    public static CostTensor sparseColumns(int rows, int[] starts, int[] rowIndices, double[] costs) {
        return Sparse.tensor(SparseLayouts.ofColumns(rows, starts, rowIndices, costs));
    }

    /**
     * Makes a cost whose entries are read where they are, without a copy.
     *
     * @param shape the length of each axis
     * @param source reads the entries
     * @return the cost
     * @throws InvalidProblemException if there are fewer than two axes, one is empty, or there are over 2⁶² entries
     */
    public static CostTensor view(int[] shape, Source source) {
        return new CostTensor(shape, source, false, "the cost");
    }

    /**
     * Names this cost for error messages.
     *
     * @param newName the name, such as that of its file
     * @return the same entries under that name
     */
    public CostTensor named(String newName) {
        return new CostTensor(shape, source, computed, newName);
    }

    /** {@return the name used in error messages} */
    public String name() {
        return name;
    }

    /** {@return the length of each axis} */
    public int[] shape() {
        return shape.clone();
    }

    /** {@return the number of entries, with the absent pairs of a sparse matrix} */
    public long entries() {
        return Arrays.stream(shape).asLongStream().reduce(1, (a, b) -> a * b);
    }

    /** {@return whether only the allowed pairs are stored} */
    public boolean isSparse() {
        return source instanceof SparseSource;
    }

    /** {@return the number of allowed pairs of a sparse matrix, and otherwise {@link #entries()}} */
    public long storedEntries() {
        return source instanceof SparseSource sparse ? sparse.entries().size() : entries();
    }

    /**
     * Visits the allowed pairs of a sparse matrix, in row-major order.
     *
     * @param visitor takes each pair
     * @throws IllegalStateException if this cost is not sparse
     */
    public void forEachStored(EntryVisitor visitor) {
        EntryList list = storedList();
        for (int i = 0; i < list.rows(); i++) {
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                visitor.visit(i, list.columns()[e], list.costs()[e]);
            }
        }
    }

    /**
     * Lists the allowed pairs of a sparse matrix, in row-major order.
     *
     * @return an array of their rows, and one of their columns
     * @throws IllegalStateException if this cost is not sparse
     */
    public int[][] storedPairs() {
        EntryList list = storedList();
        int[] rows = new int[(int) storedEntries()];
        for (int i = 0; i < list.rows(); i++) {
            Arrays.fill(rows, list.starts()[i], list.starts()[i + 1], i);
        }
        return new int[][] {rows, Arrays.copyOf(list.columns(), rows.length)};
    }

    /**
     * Copies the costs of the {@link #storedPairs()}, or every entry if this cost is not sparse.
     *
     * @return the costs, in row-major order
     * @throws InvalidProblemException if no array can hold them
     */
    public double[] storedCosts() {
        if (isSparse()) {
            return Arrays.copyOf(storedList().costs(), (int) storedEntries());
        } else if (entries() > LONGEST_ARRAY) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE, name + " has too many entries for an array");
        }
        double[] costs = new double[(int) entries()];
        read(0, costs.length, costs, 0);
        return costs;
    }

    private EntryList storedList() {
        if (!(source instanceof SparseSource sparse)) {
            throw new IllegalStateException(name + " is not sparse");
        }
        return sparse.entries();
    }

    /** {@return what reads the entries} */
    public Source source() {
        return source;
    }

    /** {@return whether the entries come from a {@link CostFunction}} */
    public boolean isComputed() {
        return computed;
    }

    /**
     * Copies consecutive entries to an array.
     *
     * @param from the row-major position of the first entry
     * @param count the number of entries
     * @param into the array to fill
     * @param at the position in that array of the first entry
     */
    public void read(long from, int count, double[] into, int at) {
        source.read(from, count, into, at);
    }

    /** The source of a sparse matrix. */
    private static final class Sparse extends SparseSource implements Source {
        private Sparse(SparseSource stored) {
            super(stored.entries(), stored.columns());
        }

        static CostTensor tensor(SparseSource stored) {
            return view(new int[] {stored.entries().rows(), stored.columns()}, new Sparse(stored));
        }
    }
}
