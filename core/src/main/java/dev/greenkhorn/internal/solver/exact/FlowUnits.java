package dev.greenkhorn.internal.solver.exact;

import java.util.Arrays;

/** Weights as whole numbers of units, about 2⁶¹ in all. Equal weights stay equal, and each has at least one unit. */
final class FlowUnits {
    private static final int TOTAL_BITS = 60;
    /** The share of the mass by which rounding may part two sums of weights that are meant to be equal. */
    private static final double ROUNDING = 0x1p-49;
    /** A flow is dropped as dust only if all its points have this many times more. */
    private static final long DUST_RATIO = 1 << 20;

    private final double[][] weights;
    private final int exponent;
    private final long[][] units;
    private final long dust;

    FlowUnits(double[][] weights) {
        this.weights = weights;
        double mass = Arrays.stream(weights[0]).sum();
        exponent = TOTAL_BITS - Math.getExponent(mass);
        units = new long[weights.length][];
        long least = Long.MAX_VALUE;
        long most = 0;
        long points = 0;
        for (int k = 0; k < units.length; k++) {
            units[k] = new long[weights[k].length];
            for (int p = 0; p < units[k].length; p++) {
                units[k][p] = Math.max(1, of(weights[k][p]));
            }
            least = Math.min(least, total(units[k]));
            most = Math.max(most, total(units[k]));
            points += units[k].length;
        }
        dust = of(ROUNDING * mass) + points + most - (units.length == 2 ? total(units[0]) : least);
    }

    /** The sum of some units. */
    static long total(long[] side) {
        long total = 0;
        for (long count : side) {
            total += count;
        }
        return total;
    }

    /** The units of each point of marginal k. */
    long[] side(int k) {
        return units[k];
    }

    /** A copy of every side's units with equal totals. A side's heaviest point gives up what rounding added. */
    long[][] balanced() {
        long least = Arrays.stream(units).mapToLong(FlowUnits::total).min().orElseThrow();
        long[][] copy = Arrays.stream(units).map(long[]::clone).toArray(long[][]::new);
        for (long[] side : copy) {
            int heaviest = 0;
            for (int p = 1; p < side.length; p++) {
                heaviest = side[p] > side[heaviest] ? p : heaviest;
            }
            side[heaviest] -= total(side) - least;
        }
        return copy;
    }

    /** The mass of a flow through a tuple, or 0 if it is dust. A point with one tuple sends exactly its weight. */
    double entry(long flow, int... tuple) {
        long least = Long.MAX_VALUE;
        double lightest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < tuple.length; k++) {
            least = Math.min(least, units[k][tuple[k]]);
            lightest = Math.min(lightest, weights[k][tuple[k]]);
        }
        return flow <= dust && flow < least / DUST_RATIO ? 0 : lightest * ((double) flow / (double) least);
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
