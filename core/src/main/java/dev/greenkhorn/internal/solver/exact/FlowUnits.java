package dev.greenkhorn.internal.solver.exact;

import java.util.Arrays;

/** Weights as whole numbers of units, about 2⁶¹ in all. Equal weights stay equal, and each has at least one unit. */
final class FlowUnits {
    private static final int TOTAL_BITS = 60;
    /** The share of the mass by which rounding may part two sums of weights that are meant to be equal. */
    private static final double ROUNDING = 0x1p-49;
    /** A flow is dropped as dust only if both its points have this many times more. */
    private static final long DUST_RATIO = 1 << 20;

    private final double[][] weights;
    private final int exponent;
    private final long[][] units;
    private final long dust;

    FlowUnits(double[][] weights) {
        this.weights = weights;
        double mass = Arrays.stream(weights[0]).sum();
        exponent = TOTAL_BITS - Math.getExponent(mass);
        units = Arrays.stream(weights).map(side -> Arrays.stream(side).mapToLong(a -> Math.max(1, of(a))).toArray())
                .toArray(long[][]::new);
        long excess = Arrays.stream(units[1]).sum() - Arrays.stream(units[0]).sum();
        dust = of(ROUNDING * mass) + weights[0].length + weights[1].length + Math.max(0, excess);
    }

    /** The units of each point of marginal k. */
    long[] side(int k) {
        return units[k];
    }

    /** A copy of both sides' units with equal totals. The heaviest point of one side gives up what rounding added. */
    long[][] balanced() {
        long[][] copy = {units[0].clone(), units[1].clone()};
        long excess = Arrays.stream(units[1]).sum() - Arrays.stream(units[0]).sum();
        long[] larger = copy[excess > 0 ? 1 : 0];
        int heaviest = 0;
        for (int p = 1; p < larger.length; p++) {
            heaviest = larger[p] > larger[heaviest] ? p : heaviest;
        }
        larger[heaviest] -= Math.abs(excess);
        return copy;
    }

    /** The mass of a flow between two points, or 0 if it is dust. A point with one partner sends exactly its weight. */
    double entry(int i, int j, long flow) {
        long least = Math.min(units[0][i], units[1][j]);
        return flow <= dust && flow < least / DUST_RATIO ? 0
                : Math.min(weights[0][i], weights[1][j]) * ((double) flow / (double) least);
    }

    /** The units nearest to a mass. */
    long of(double mass) {
        return Math.round(Math.scalb(mass, exponent));
    }

    /** The mass of some units. */
    double mass(long count) {
        return Math.scalb((double) count, -exponent);
    }

    /**
     * The most flow that the rounding of the weights can explain, as when 0.1 + 0.2 is to fill 0.3. Such a flow must
     * not make a problem infeasible, nor be sent at a cost of 1e12.
     */
    long dust() {
        return dust;
    }
}
