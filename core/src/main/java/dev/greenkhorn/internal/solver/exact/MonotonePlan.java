package dev.greenkhorn.internal.solver.exact;

import static dev.greenkhorn.internal.engine.Ranking.Precise.lost;

import dev.greenkhorn.internal.engine.sparse.ConvexLine;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * The optimum on a {@link ConvexLine}, which joins equal ranks: the north-west corner rule on the sorted points
 * (Hoffman, 1963). Its tuples form a staircase, each step of which moves one marginal to its next point, and that is a
 * basis. The potentials that are tight on it have ⊕f ≤ C everywhere, since C − ⊕f at any other tuple is a sum of
 * Monge's inequalities. So they prove the optimum without a scan.
 */
public final class MonotonePlan {
    private static final int STEPS_BETWEEN_CHECKS = 1 << 16;

    private final PairCosts cost;
    private final double[][] weights;
    /** By marginal: its points from left to right, and the step that left each of them but the last. */
    private final int[][] orders;
    private final int[][] departures;
    private final SparseEntries.Builder entries;
    /** Each potential is the sum of two doubles, so that those beyond an outlier keep their digits. */
    private final double[][] high;
    private final double[][] low;
    /** The tuple that the walk has reached, and the costs of its edges. */
    private final int[] tuple;
    private final double[][] edges;

    private MonotonePlan(PairCosts cost, double[][] weights, int[][] orders) {
        this.cost = cost;
        this.weights = weights;
        this.orders = orders;
        departures = Arrays.stream(orders).map(order -> new int[order.length - 1]).toArray(int[][]::new);
        entries = new SparseEntries.Builder(orders.length);
        high = Tuples.zeros(cost.shape());
        low = Tuples.zeros(cost.shape());
        tuple = Arrays.stream(orders).mapToInt(order -> order[0]).toArray();
        edges = new double[orders.length][orders.length];
    }

    /** The plan, unless it was stopped first. */
    public static Optional<MonotonePlan> of(ConvexLine line, double[][] weights, BooleanSupplier stopped) {
        int[][] orders = new int[weights.length][];
        for (int k = 0; k < orders.length; k++) {
            if (stopped.getAsBoolean()) {
                return Optional.empty();
            }
            orders[k] = line.order(k);
        }
        MonotonePlan plan = new MonotonePlan(line.cost(), weights, orders);
        return plan.descend(stopped) ? Optional.of(plan) : Optional.empty();
    }

    /** Walks down the staircase. Returns false if it was stopped. */
    private boolean descend(BooleanSupplier stopped) {
        FlowUnits units = new FlowUnits(weights);
        long[][] flows = units.balanced();
        int m = orders.length;
        int[] ranks = new int[m];
        for (int k = m - 1; k >= 0; k--) {
            move(k, tuple[k]);
        }
        for (int step = 1; step % STEPS_BETWEEN_CHECKS != 0 || !stopped.getAsBoolean(); step++) {
            if (step % STEPS_BETWEEN_CHECKS == 0) {
                Cutoff.check();
            }
            long flow = Long.MAX_VALUE;
            for (int k = 0; k < m; k++) {
                flow = Math.min(flow, flows[k][tuple[k]]);
            }
            entries.add(tuple, units.entry(flow, tuple));
            int spent = -1;
            for (int k = m - 1; k >= 0; k--) {
                flows[k][tuple[k]] -= flow;
                spent = flows[k][tuple[k]] == 0 && ranks[k] < departures[k].length ? k : spent;
            }
            if (spent < 0) {
                return true;
            }
            departures[spent][ranks[spent]++] = step;
            move(spent, orders[spent][ranks[spent]]);
        }
        return false;
    }

    /** Moves marginal k to a point, whose potential takes up the change in the tuple's cost. */
    private void move(int k, int point) {
        high[k][point] = high[k][tuple[k]];
        low[k][point] = low[k][tuple[k]];
        tuple[k] = point;
        for (int l = 0; l < tuple.length; l++) {
            if (cost.weight(k, l) != 0) {
                add(k, point, -edges[k][l]);
                edges[k][l] = cost.pair(k, point, l, tuple[l]);
                edges[l][k] = edges[k][l];
                add(k, point, edges[k][l]);
            }
        }
    }

    private void add(int k, int point, double term) {
        double sum = high[k][point] + term;
        double rest = lost(high[k][point], term, sum) + low[k][point];
        high[k][point] = sum + rest;
        low[k][point] = lost(sum, rest, high[k][point]);
    }

    SparseEntries entries() {
        return entries.build();
    }

    /** The potentials as plain doubles. Constants are moved to the last marginal, so the others are 0 in the middle. */
    double[][] potentials() {
        double[][] all = Tuples.zeros(cost.shape());
        int last = all.length - 1;
        double moved = 0;
        for (int k = 0; k <= last; k++) {
            double shift = k == last ? moved : -high[k][orders[k][orders[k].length / 2]];
            moved -= shift;
            for (int j = 0; j < all[k].length; j++) {
                all[k][j] = high[k][j] + shift + low[k][j];
            }
        }
        return all;
    }

    /**
     * The tuple of least reduced cost for each of some new points of marginal k, in which they are numbered from 0. A
     * point of no weight would be one more step of the staircase, between those of its two neighbours.
     *
     * @param other this plan's cost with those points for marginal k, and with any origin
     */
    public int[][] cheapest(PairCosts other, int k) {
        int same = k == 0 ? 1 : 0;
        double shift = cost.coordinates(same)[0][0] - other.coordinates(same)[0][0];
        double[] places = other.coordinates(k)[0];
        // Adding 0 turns −0 into 0, so that the search sees an ascending order.
        double[] sorted = Arrays.stream(orders[k]).mapToDouble(j -> cost.coordinates(k)[0][j] + 0.0).toArray();
        return IntStream.range(0, places.length).mapToObj(p -> {
            int found = Arrays.binarySearch(sorted, places[p] + shift);
            int below = found < 0 ? -found - 1 : found;
            int step = below == 0 ? 0 : below == sorted.length ? Integer.MAX_VALUE : departures[k][below - 1];
            return IntStream.range(0, orders.length)
                    .map(l -> l == k ? p : orders[l][-Arrays.binarySearch(departures[l], step) - 1]).toArray();
        }).toArray(int[][]::new);
    }
}
