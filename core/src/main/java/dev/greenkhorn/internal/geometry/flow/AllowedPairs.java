package dev.greenkhorn.internal.geometry.flow;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The arcs of a bipartite graph: for each row, the columns that it may send mass to. A row is a list of columns or a
 * bit for each column, whichever is smaller, so a dense matrix takes one bit an entry. Not safe to share.
 */
public final class AllowedPairs {
    private static final int[] NO_LIST = {};
    private static final long[] NO_BITS = {};

    private final int columns;
    private final int[] degrees;
    private final int[][] lists;
    private final long[][] bits;
    private @Nullable AllowedPairs transposed;

    private AllowedPairs(int rows, int columns) {
        this.columns = columns;
        degrees = new int[rows];
        lists = new int[rows][];
        bits = new long[rows][];
        Arrays.fill(lists, NO_LIST);
        Arrays.fill(bits, NO_BITS);
    }

    /** From the columns of each row, in any order. Keeps the arrays, without copying them. */
    public static AllowedPairs of(int[][] lists, int columns) {
        AllowedPairs pairs = new AllowedPairs(lists.length, columns);
        Arrays.setAll(pairs.lists, i -> lists[i]);
        Arrays.setAll(pairs.degrees, i -> lists[i].length);
        return pairs;
    }

    /** The pairs of a matrix whose cost is below a ceiling, which may be infinite. */
    public static AllowedPairs below(Cost cost, double ceiling) {
        return ofEachTwoAxes(cost, ceiling)[0][1];
    }

    /** At [k][l] for k &lt; l, the pairs that are part of some tuple whose cost is below a ceiling. Takes one scan. */
    public static AllowedPairs[][] ofEachTwoAxes(Cost cost, double ceiling) {
        int[] shape = cost.shape();
        int last = shape.length - 1;
        AllowedPairs[][] all = new AllowedPairs[last][last + 1];
        if (cost.sparse().isPresent()) {
            all[0][1] = stored(cost, ceiling);
            return all;
        }
        for (int k = 0; k < last; k++) {
            for (int l = k + 1; l <= last; l++) {
                int words = words(shape[l]);
                all[k][l] = new AllowedPairs(shape[k], shape[l]);
                Arrays.setAll(all[k][l].bits, i -> new long[words]);
            }
        }
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        long[] packed = new long[words(line.length)];
        do {
            cost.line(index, last, line);
            boolean any = pack(line, ceiling, packed);
            for (int k = 0; any && k < last; k++) {
                for (int l = k + 1; l < last; l++) {
                    all[k][l].bits[index[k]][index[l] >> 6] |= 1L << index[l];
                }
                long[] row = all[k][last].bits[index[k]];
                Arrays.setAll(row, w -> row[w] | packed[w]);
            }
        } while (Tuples.next(index, shape, last, -1));
        for (int k = 0; k < last; k++) {
            for (int l = k + 1; l <= last; l++) {
                all[k][l].listSparseRows();
            }
        }
        return all;
    }

    private static AllowedPairs stored(Cost cost, double ceiling) {
        CostLine line = new CostLine(cost, 1);
        int[] allowed = new int[cost.shape()[1]];
        int[][] lists = new int[cost.shape()[0]][];
        for (int i = 0; i < lists.length; i++) {
            int count = 0;
            line.of(i);
            for (int e = 0; e < line.size(); e++) {
                allowed[count] = line.point(e);
                count += line.cost(e) < ceiling ? 1 : 0;
            }
            lists[i] = Arrays.copyOf(allowed, count);
        }
        return of(lists, allowed.length);
    }

    /** Whether the bits of a cost, with their transposes, fit in half of the heap. */
    public static boolean fit(Cost cost) {
        return cost.entries() / 4 <= Runtime.getRuntime().maxMemory() / 2.0;
    }

    public int rows() {
        return degrees.length;
    }

    /** The number of columns that a row may use. */
    public int degree(int row) {
        return degrees[row];
    }

    /** The same arcs, from the columns to the rows. It is made on first use. */
    public AllowedPairs transposed() {
        if (transposed == null) {
            AllowedPairs other = new AllowedPairs(columns, rows());
            for (int i = 0; i < rows(); i++) {
                forEach(i, j -> other.degrees[j]++);
            }
            for (int j = 0; j < columns; j++) {
                if (other.isSparse(j)) {
                    other.lists[j] = new int[other.degrees[j]];
                } else {
                    other.bits[j] = new long[words(rows())];
                }
            }
            int[] filled = new int[columns];
            for (int i = 0; i < rows(); i++) {
                int row = i;
                forEach(i, j -> {
                    if (other.isSparse(j)) {
                        other.lists[j][filled[j]++] = row;
                    } else {
                        other.bits[j][row >> 6] |= 1L << row;
                    }
                });
            }
            other.transposed = this;
            transposed = other;
        }
        return transposed;
    }

    /** An empty set of columns for {@link #visitNew}. */
    long[] noColumns() {
        return new long[words(columns)];
    }

    /** Visits the columns of a row that are not in a set, and adds them to it. */
    void visitNew(int row, long[] seen, IntConsumer visitor) {
        for (int j : lists[row]) {
            if ((seen[j >> 6] & 1L << j) == 0) {
                seen[j >> 6] |= 1L << j;
                visitor.accept(j);
            }
        }
        long[] words = bits[row];
        for (int w = 0; w < words.length; w++) {
            for (long rest = words[w] & ~seen[w]; rest != 0; rest &= rest - 1) {
                seen[w] |= Long.lowestOneBit(rest);
                visitor.accept(64 * w + Long.numberOfTrailingZeros(rest));
            }
        }
    }

    /** The steps that {@link #visitNew} takes for a row. */
    int length(int row) {
        return lists[row].length + bits[row].length;
    }

    /**
     * A column of a row with the lowest label, or -1 if the row has none. The search goes round from the row's cursor,
     * and leaves the cursor where it found the column.
     *
     * @param floor no label of the row's columns is lower, so the search ends at one that is this low
     */
    int lowest(int row, int[] labels, int floor, int[] cursors) {
        int[] list = lists[row];
        long[] words = bits[row];
        int length = length(row);
        int best = -1;
        int lowest = Integer.MAX_VALUE;
        for (int step = 0, p = cursors[row]; step < length && lowest > floor; step++, p = p + 1 < length ? p + 1 : 0) {
            for (long rest = list.length > 0 ? 1 : words[p]; rest != 0 && lowest > floor; rest &= rest - 1) {
                int j = list.length > 0 ? list[p] : 64 * p + Long.numberOfTrailingZeros(rest);
                if (labels[j] < lowest) {
                    lowest = labels[j];
                    best = j;
                    cursors[row] = p;
                }
            }
        }
        return best;
    }

    private void forEach(int row, IntConsumer visitor) {
        for (int j : lists[row]) {
            visitor.accept(j);
        }
        long[] words = bits[row];
        for (int w = 0; w < words.length; w++) {
            for (long rest = words[w]; rest != 0; rest &= rest - 1) {
                visitor.accept(64 * w + Long.numberOfTrailingZeros(rest));
            }
        }
    }

    private void listSparseRows() {
        for (int i = 0; i < rows(); i++) {
            for (long word : bits[i]) {
                degrees[i] += Long.bitCount(word);
            }
            if (isSparse(i)) {
                int[] list = new int[degrees[i]];
                int[] filled = {0};
                forEach(i, j -> list[filled[0]++] = j);
                lists[i] = list;
                bits[i] = NO_BITS;
            }
        }
    }

    private boolean isSparse(int row) {
        return degrees[row] <= columns / Integer.SIZE;
    }

    /** Sets a bit for each entry below the ceiling, and says whether there is any. */
    private static boolean pack(double[] line, double ceiling, long[] into) {
        long any = 0;
        for (int w = 0; w < into.length; w++) {
            long word = 0;
            int end = Math.min(line.length, 64 * w + 64);
            for (int j = 64 * w; j < end; j++) {
                // The sign of a difference needs no branch, which a random mask would make the processor guess wrong.
                word |= (Double.doubleToLongBits(line[j] - ceiling) >>> 63) << j;
            }
            into[w] = word;
            any |= word;
        }
        return any != 0;
    }

    private static int words(int count) {
        return (count + 63) >>> 6;
    }
}
