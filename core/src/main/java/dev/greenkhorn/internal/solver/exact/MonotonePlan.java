package dev.greenkhorn.internal.solver.exact;

import static dev.greenkhorn.internal.engine.Ranking.Precise.lost;

import dev.greenkhorn.internal.engine.sparse.ConvexLine;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.plan.SparseEntries;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * The optimum on a {@link ConvexLine}: the north-west corner rule on the sorted points (Hoffman, 1963). Its entries
 * form a staircase, which is a basis. The potentials that are tight on it have f ⊕ g ≤ C everywhere, since C − f − g at
 * any other entry is a sum of Monge's inequalities. So they prove the optimum without a scan.
 */
final class MonotonePlan {
    private static final int STEPS_BETWEEN_CHECKS = 1 << 16;

    private final PairCosts cost;
    private final double[][] weights;
    private final int[] rows;
    private final int[] columns;
    private final SparseEntries.Builder entries = new SparseEntries.Builder();
    /** Each potential is the sum of two doubles, so that those beyond an outlier keep their digits. */
    private final double[][] high;
    private final double[][] low;
    private double total;

    private MonotonePlan(PairCosts cost, double[][] weights, int[] rows, int[] columns) {
        this.cost = cost;
        this.weights = weights;
        this.rows = rows;
        this.columns = columns;
        high = new double[][] {new double[rows.length], new double[columns.length]};
        low = new double[][] {new double[rows.length], new double[columns.length]};
    }

    /** The plan, unless it was stopped first. */
    static Optional<MonotonePlan> of(ConvexLine line, double[][] weights, BooleanSupplier stopped) {
        int[][] orders = new int[2][];
        for (int k = 0; k < 2; k++) {
            if (stopped.getAsBoolean()) {
                return Optional.empty();
            }
            orders[k] = line.order(k);
        }
        MonotonePlan plan = new MonotonePlan(line.cost(), weights, orders[0], orders[1]);
        return plan.descend(stopped) ? Optional.of(plan) : Optional.empty();
    }

    /** Walks down the staircase. Returns false if it was stopped. */
    private boolean descend(BooleanSupplier stopped) {
        FlowUnits units = new FlowUnits(weights);
        long[][] flows = units.balanced();
        int row = 0;
        int column = 0;
        double entry = tighten(1, columns[0], rows[0]);
        for (int step = 1; step % STEPS_BETWEEN_CHECKS != 0 || !stopped.getAsBoolean(); step++) {
            int i = rows[row];
            int j = columns[column];
            long flow = Math.min(flows[0][i], flows[1][j]);
            double mass = units.entry(i, j, flow);
            entries.add(i, j, mass);
            total += mass * entry;
            flows[0][i] -= flow;
            flows[1][j] -= flow;
            if (flows[0][i] == 0 && row + 1 < rows.length) {
                entry = tighten(0, rows[++row], j);
            } else if (column + 1 < columns.length) {
                entry = tighten(1, columns[++column], i);
            } else {
                return true;
            }
        }
        return false;
    }

    /** Gives a point of marginal k the potential that is tight with a partner's, and returns their cost. */
    private double tighten(int k, int point, int partner) {
        double entry = cost.pair(k, point, 1 - k, partner);
        double other = -high[1 - k][partner];
        double sum = entry + other;
        double rest = lost(entry, other, sum) - low[1 - k][partner];
        high[k][point] = sum + rest;
        low[k][point] = lost(sum, rest, high[k][point]);
        return entry;
    }

    /** The plan's cost, by a plain sum. */
    double cost() {
        return total;
    }

    SparseEntries entries() {
        return entries.build();
    }

    /** f and g as plain doubles. A constant is moved between them so that f is 0 at the middle point. */
    double[][] potentials() {
        double middle = high[0][rows[rows.length / 2]];
        double[][] both = {new double[rows.length], new double[columns.length]};
        Arrays.setAll(both[0], i -> high[0][i] - middle + low[0][i]);
        Arrays.setAll(both[1], j -> high[1][j] + middle + low[1][j]);
        return both;
    }
}
