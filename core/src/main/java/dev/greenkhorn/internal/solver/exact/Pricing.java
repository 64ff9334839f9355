package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;

/**
 * Chooses entries for the short list by scans of the whole cost. Ties are broken by a hash of the pair. Otherwise all
 * the copies of a repeated point would list the same few partners, and each scan would serve only those.
 */
final class Pricing {
    /** No entry's violation is more than this many times the worst that is listed for its row, or the ceiling. */
    static final double MOST_MISSED = 1 + 2 * Ranking.Precise.JITTER;

    private final Cost cost;
    private final CostScan scan;
    private final int rows;
    private final int columns;
    private int scans;

    Pricing(Cost cost, CostScan scan) {
        this.cost = cost;
        this.scan = scan;
        rows = cost.shape()[0];
        columns = cost.shape()[1];
    }

    /** Every allowed entry. */
    EntryList all() {
        scans++;
        int[] starts = new int[rows + 1];
        int[] partners = new int[rows * columns];
        double[] costs = new double[partners.length];
        double[] row = new double[columns];
        int size = 0;
        for (int i = 0; i < rows; i++) {
            cost.edgeLine(0, i, 1, row);
            for (int j = 0; j < columns; j++) {
                partners[size] = j;
                costs[size] = row[j];
                size += row[j] < Double.POSITIVE_INFINITY ? 1 : 0;
            }
            starts[i + 1] = size;
        }
        return size == costs.length ? new EntryList(starts, partners, costs)
                : new EntryList(starts, Arrays.copyOf(partners, size), Arrays.copyOf(costs, size));
    }

    /** The allowed entries of least reduced cost, this many for each point. A potential of −∞ leaves a point out. */
    EntryList cheapest(double[][] duals, int entries) {
        return least(duals, entries, Double.POSITIVE_INFINITY, new Ranking.Shuffled(++scans));
    }

    /** The same among the entries whose precise reduced cost is below a ceiling that is not positive. */
    EntryList violating(TreePotentials potentials, int entries, double ceiling) {
        return least(potentials.roundedUp(), entries, ceiling, potentials.ranking(++scans));
    }

    /** A point of a much shorter side has more partners, so it lists more. */
    private EntryList least(double[][] duals, int entries, double ceiling, Ranking ranking) {
        return scan.scan(new Scan(duals[0], duals[1], Math.max(entries, 2 * (columns / rows)),
                Math.max(entries, 2 * (rows / columns)), ceiling, ranking));
    }

    /** The scans so far. */
    int scans() {
        return scans;
    }
}
