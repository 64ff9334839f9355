package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The least reduced costs of a whole matrix, by scans. The first lists a few of each row. A row whose whole list is
 * among the least may hold more of them, so it is scanned again for more. Few rows can be so, and the lists never hold
 * over a few times the entries that are wanted. Ties go to the lowest row, and then to the lowest column.
 */
public final class LeastOverall {
    /** The factor by which a row's list grows. */
    private static final int GROWTH = 4;

    private final double[] f;
    private final double[] g;
    private final int count;
    /** By row and listed entry. */
    private final int[][] columns;
    private final double[][] costs;
    private final double[][] keys;
    /** The greatest key that is wanted, and how many of those that equal it are. */
    private double cutoff = Double.POSITIVE_INFINITY;
    private int ties;

    /** Receives an entry. */
    public interface Visitor {
        void visit(int row, int column, double cost);
    }

    private LeastOverall(double[] f, double[] g, int count) {
        this.f = f;
        this.g = g;
        this.count = count;
        columns = new int[f.length][];
        costs = new double[f.length][];
        keys = new double[f.length][];
    }

    /**
     * Visits, in row-major order, up to this many entries of least C_ij − f_i − g_j. The count is positive.
     *
     * @param scans gives the scan of the cost, or of some of its rows
     */
    public static void visit(Cost cost, double[] f, double[] g, int count, Function<Cost, CostScan> scans,
            Visitor visitor) {
        LeastOverall least = new LeastOverall(f, g, (int) Math.min(count, cost.entries()));
        int[] rows = Tuples.range(f.length);
        for (long wanted = 2L * least.count / f.length + 2; rows.length > 0; wanted *= GROWTH) {
            int perRow = (int) Math.min(wanted, g.length);
            Cost part = rows.length == f.length ? cost : cost.restrictedTo(new int[][] {rows, Tuples.range(g.length)});
            least.list(scans.apply(part), rows, perRow);
            rows = perRow == g.length ? new int[0] : least.unfinished(perRow);
        }
        least.visitWanted(visitor);
    }

    private void list(CostScan scan, int[] rows, int perRow) {
        EntryList found = scan.least(Arrays.stream(rows).mapToDouble(i -> f[i]).toArray(), g, perRow, 0,
                Math.nextUp(cutoff));
        for (int r = 0; r < rows.length; r++) {
            int i = rows[r];
            columns[i] = Arrays.copyOfRange(found.columns(), found.starts()[r], found.starts()[r + 1]);
            costs[i] = Arrays.copyOfRange(found.costs(), found.starts()[r], found.starts()[r + 1]);
            keys[i] = new double[costs[i].length];
            Arrays.setAll(keys[i], e -> costs[i][e] - f[i] - g[columns[i][e]]);
        }
        double[] sorted = Arrays.stream(keys).flatMapToDouble(Arrays::stream).sorted().toArray();
        cutoff = sorted.length < count ? Double.POSITIVE_INFINITY : sorted[count - 1];
        ties = count - (int) Arrays.stream(sorted).filter(key -> key < cutoff).count();
    }

    /** The rows that have just filled their lists, with entries that all come before the last one wanted. */
    private int[] unfinished(int perRow) {
        IntStream.Builder rows = IntStream.builder();
        long tiesLeft = ties;
        for (int i = 0; i < keys.length; i++) {
            double worst = Arrays.stream(keys[i]).max().orElse(cutoff);
            tiesLeft -= Arrays.stream(keys[i]).filter(key -> key == cutoff).count();
            if (keys[i].length == perRow && (worst < cutoff || (worst == cutoff && tiesLeft > 0))) {
                rows.add(i);
            }
        }
        return rows.build().toArray();
    }

    private void visitWanted(Visitor visitor) {
        int tiesLeft = ties;
        for (int i = 0; i < keys.length; i++) {
            for (int e = 0; e < keys[i].length; e++) {
                if (keys[i][e] < cutoff || (keys[i][e] == cutoff && tiesLeft-- > 0)) {
                    visitor.visit(i, columns[i][e], costs[i][e]);
                }
            }
        }
    }
}
