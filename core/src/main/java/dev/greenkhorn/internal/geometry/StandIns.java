package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Finds the huge finite costs, such as 1e12, that a table uses in place of "forbidden". */
public final class StandIns {
    /** A stand-in is about 10⁴ times η and every smaller cost, or more: this many powers of two. */
    private static final int JUMP = 13;

    private StandIns() {}

    /** The least cost of each tier of stand-ins, in ascending order. It reads each table once, and no other cost. */
    public static double[] tiers(Cost cost, double eta) {
        if (!cost.mayHaveStandIns()) {
            return new double[0];
        }
        int base = Math.getExponent(eta);
        // By binary exponent above that of η. The last place takes the forbidden entries.
        double[] least = DoubleStream.generate(() -> Double.POSITIVE_INFINITY).limit(Double.MAX_EXPONENT + 2 - base)
                .toArray();
        FactorCost.of(cost).map(sum -> sum.factors().stream().map(CostFactor::cost)).orElse(Stream.of(cost))
                .filter(Cost::mayHaveStandIns).forEach(table -> lower(least, base, table));
        DoubleStream.Builder tiers = DoubleStream.builder();
        int above = -1;
        for (int place = least.length - 1; place >= 0; place--) {
            if (least[place] < Double.POSITIVE_INFINITY) {
                if (above - place > JUMP) {
                    tiers.add(least[above]);
                }
                if (least[place] < 0) {
                    break;
                }
                above = place;
            }
        }
        return tiers.build().sorted().toArray();
    }

    private static void lower(double[] least, int base, Cost table) {
        int[] shape = table.shape();
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        CostLine line = new CostLine(table, last);
        do {
            line.through(index);
            for (int e = 0; e < line.size(); e++) {
                double entry = line.cost(e);
                int place = Math.max(0, Math.getExponent(entry) - base);
                if (entry < least[place]) {
                    least[place] = entry;
                }
            }
        } while (Tuples.next(index, shape, last, -1));
    }
}
