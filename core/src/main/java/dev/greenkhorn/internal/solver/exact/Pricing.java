package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.CostScan.ReducedCost;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;

/**
 * Chooses entries for the short list by scans of the whole cost. Ties are broken by a hash of the pair. Otherwise all
 * the copies of a repeated point would list the same few partners, and each scan would serve only those.
 */
final class Pricing {
    /** To break ties, a violation counts as up to this share less than it is. */
    private static final double VIOLATION_JITTER = 0x1p-20;
    /** So no entry's violation is more than this many times the worst that is listed for its row, or the ceiling. */
    static final double MOST_MISSED = 1 + 2 * VIOLATION_JITTER;
    /** Any other reduced cost is raised by up to this share of its terms, which is a little above their rounding. */
    private static final double JITTER = 0x1p-44;

    private final CostScan scan;
    private final int rows;
    private final int columns;
    private int scans;

    Pricing(Cost cost, int threads) {
        scan = new CostScan(cost, threads);
        rows = cost.shape()[0];
        columns = cost.shape()[1];
    }

    /** The allowed entries of least reduced cost, this many for each point. A potential of −∞ leaves a point out. */
    EntryList cheapest(double[][] duals, int entries) {
        double[] f = duals[0];
        double[] g = duals[1];
        return least(duals, entries, Double.POSITIVE_INFINITY, (i, j, cost) -> cost - f[i] - g[j]
                + hash(i, j) * (JITTER * Math.abs(f[i]) + JITTER * Math.abs(g[j]) + 0x1p-900));
    }

    /** The same among the entries whose precise reduced cost is below a ceiling that is not positive. */
    EntryList violating(double[][] duals, int entries, double ceiling, ReducedCost precise) {
        return least(duals, entries, ceiling, (i, j, cost) -> {
            double reduced = precise.of(i, j, cost);
            return reduced < ceiling ? reduced * (1 - VIOLATION_JITTER * hash(i, j)) : reduced;
        });
    }

    /** A point of a much shorter side has more partners, so it lists more. */
    private EntryList least(double[][] duals, int entries, double ceiling, ReducedCost key) {
        scans++;
        return scan.least(duals[0], duals[1], Math.max(entries, 2 * (columns / rows)),
                Math.max(entries, 2 * (rows / columns)), ceiling, key);
    }

    /** A number in [0, 1) that depends only on the pair and the count of scans. */
    private double hash(int row, int column) {
        long bits = (((long) row << 32 | column) + ((long) scans << 52)) * 0x9E3779B97F4A7C15L;
        bits = (bits ^ bits >>> 32) * 0x9E3779B97F4A7C15L;
        return (int) (bits >>> 40) * 0x1p-24;
    }

    /** The scans so far. */
    int scans() {
        return scans;
    }
}
