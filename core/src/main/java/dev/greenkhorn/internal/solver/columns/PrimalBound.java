package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.solver.columns.TupleList.Column;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A plan that is built tuple by tuple, and never gives a point more than its weight. So it repairs whatever masses a
 * linear program proposes. Once it has its marginals, its cost is an upper bound.
 */
final class PrimalBound {
    /** A marginal error that is only rounding. */
    private static final double ROUNDING = 1e-12;
    /** What a point may lack of its weight, or a marginal of its mass, and be left so. */
    private static final double DUST = 1e-13;
    /** A point that lacks this share of its weight in a whole plan is so light that it was lost in the rounding. */
    private static final double LOST = 1e-6;

    private final double[][] weights;
    private final double mass;
    private final double[][] lacking;
    /** Each tuple's mass, and its cost. */
    private final Map<IntBuffer, double[]> entries = new LinkedHashMap<>();

    /** An empty plan. */
    PrimalBound(double[][] weights) {
        this.weights = weights;
        mass = Arrays.stream(weights[0]).sum();
        lacking = Tuples.copy(weights);
    }

    /** Puts as much of this mass on a tuple as all its points have room for. */
    void place(Column column, double most) {
        double placed = most;
        double lightest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < lacking.length; k++) {
            placed = Math.min(placed, lacking[k][column.tuple()[k]]);
            lightest = Math.min(lightest, weights[k][column.tuple()[k]]);
        }
        if (placed > DUST * lightest) {
            put(column, placed);
        }
    }

    private double room(int k, int j) {
        return lacking[k][j] > DUST * weights[k][j] ? lacking[k][j] : 0;
    }

    private void put(Column column, double placed) {
        entries.computeIfAbsent(IntBuffer.wrap(column.tuple()), key -> new double[] {0, column.cost()})[0] += placed;
        for (int k = 0; k < lacking.length; k++) {
            lacking[k][column.tuple()[k]] -= placed;
        }
    }

    /** Places the rest of the mass: on the listed tuples of least reduced cost, and then on any that are allowed. */
    PrimalBound complete(TupleList list, double[][] potentials, PricingOracle oracle) {
        int[] ranked = list.ranked(potentials);
        if (error() > DUST) {
            Arrays.stream(ranked).forEach(place -> place(list.get(place), Double.POSITIVE_INFINITY));
        }
        if (error() > DUST) {
            northWestCorner(oracle);
        }
        if (hasMarginals()) {
            Arrays.stream(ranked).forEach(place -> serveLightPoints(list.get(place)));
            serveUnlistedPoints(potentials, oracle);
        }
        return this;
    }

    /** Joins the first points that have room. At a forbidden tuple, it gives up on the point that lacks least. */
    private void northWestCorner(PricingOracle oracle) {
        int[] tuple = new int[lacking.length];
        while (true) {
            int least = 0;
            for (int k = 0; k < tuple.length; k++) {
                while (tuple[k] < lacking[k].length && room(k, tuple[k]) == 0) {
                    tuple[k]++;
                }
                if (tuple[k] == lacking[k].length) {
                    return;
                }
                least = room(k, tuple[k]) < room(least, tuple[least]) ? k : least;
            }
            double cost = oracle.cost(tuple);
            if (Double.isFinite(cost)) {
                place(new Column(tuple.clone(), cost), Double.POSITIVE_INFINITY);
            }
            tuple[least]++;
        }
    }

    private void serveLightPoints(Column column) {
        for (int k = 0; k < lacking.length; k++) {
            int j = column.tuple()[k];
            if (isLost(k, j)) {
                put(column, lacking[k][j]);
            }
        }
    }

    /** Gives each point that is still lost the best tuple that differs from one of the plan's only in that point. */
    private void serveUnlistedPoints(double[][] potentials, PricingOracle oracle) {
        List<int[]> hosts = tuples();
        for (int k = 0; k < lacking.length; k++) {
            for (int j = 0; j < lacking[k].length; j++) {
                if (isLost(k, j)) {
                    int marginal = k;
                    int point = j;
                    hosts.stream().map(host -> {
                        int[] tuple = host.clone();
                        tuple[marginal] = point;
                        return new Column(tuple, oracle.cost(tuple));
                    }).filter(column -> Double.isFinite(column.cost()))
                            .min(Comparator.comparingDouble(column -> column.reduced(potentials)))
                            .ifPresent(this::serveLightPoints);
                }
            }
        }
    }

    private boolean isLost(int k, int j) {
        return lacking[k][j] > LOST * weights[k][j] && lacking[k][j] <= DUST * mass;
    }

    /** max_k ‖r_k − a_k‖₁ over the mass. */
    double error() {
        return Arrays.stream(lacking).mapToDouble(side -> Arrays.stream(side).map(Math::abs).sum()).max().orElseThrow()
                / mass;
    }

    boolean hasMarginals() {
        return error() <= ROUNDING;
    }

    /** ⟨C,π⟩. */
    double cost() {
        return entries.values().stream().mapToDouble(entry -> entry[0] * entry[1]).sum();
    }

    /** ⟨|C|,π⟩, which sets the rounding error of the cost. */
    double magnitude() {
        return entries.values().stream().mapToDouble(entry -> entry[0] * Math.abs(entry[1])).sum();
    }

    /** The cost, or +∞ if the plan lacks its marginals. */
    double value() {
        return hasMarginals() ? cost() : Double.POSITIVE_INFINITY;
    }

    /** The cheaper of two plans, or the one that is nearer to having its marginals. */
    PrimalBound orBetter(PrimalBound other) {
        boolean isBetter = hasMarginals() ? other.value() <= value() : other.error() <= error();
        return isBetter ? other : this;
    }

    List<int[]> tuples() {
        return entries.keySet().stream().map(IntBuffer::array).toList();
    }

    /** The plan's marginals, summed afresh. */
    double[][] marginals() {
        SparseEntries plan = plan();
        return IntStream.range(0, weights.length).mapToObj(k -> plan.marginal(k, weights[k].length))
                .toArray(double[][]::new);
    }

    SparseEntries plan() {
        List<int[]> tuples = tuples();
        return new SparseEntries(IntStream.range(0, weights.length)
                .mapToObj(k -> tuples.stream().mapToInt(tuple -> tuple[k]).toArray()).toArray(int[][]::new),
                entries.values().stream().mapToDouble(entry -> entry[0]).toArray());
    }
}
