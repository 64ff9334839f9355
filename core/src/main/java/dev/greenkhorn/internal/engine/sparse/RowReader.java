package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;

/** Reads rows of a cost between two marginals, in loops that the JIT can vectorise. The values are the cost's own. */
public final class RowReader {
    /** The columns whose sums stay in the first-level cache while every dimension is added. */
    private static final int BLOCK = 1024;

    private RowReader() {}

    /** Writes row i. */
    public static void read(Cost cost, int i, double[] into) {
        PairCosts pairs = cost.fromPoints().orElse(null);
        if (pairs == null || pairs.weight(0, 1) == 0 || !hasLoop(pairs.groundCost())) {
            cost.edgeLine(0, i, 1, into);
            return;
        }
        for (int from = 0; from < into.length; from += BLOCK) {
            read(pairs, i, from, Math.min(into.length, from + BLOCK), into);
        }
    }

    private static boolean hasLoop(GroundCost ground) {
        return switch (ground.formula()) {
            case SQUARED, ROOT, CITYBLOCK, INVERSE_ROOT, ARC, CHEBYSHEV -> true;
            case POWER -> hasLoop(ground.base());
            case MINKOWSKI, GENERAL -> false;
        };
    }

    /** Writes a range of row i, for a cost that has a loop here. */
    static void read(PairCosts pairs, int i, int from, int to, double[] into) {
        GroundCost ground = pairs.groundCost();
        double[][] rows = pairs.coordinates(0);
        double[][] columns = pairs.coordinates(1);
        Arrays.fill(into, from, to, 0);
        for (int d = 0; d < rows.length; d++) {
            if (ground.base().formula() == Formula.CITYBLOCK) {
                addDistances(rows[d][i], columns[d], from, to, into);
            } else if (ground.base().formula() == Formula.CHEBYSHEV) {
                keepLargest(rows[d][i], columns[d], from, to, into);
            } else {
                addSquares(rows[d][i], columns[d], from, to, into);
            }
        }
        double weight = pairs.weight(0, 1);
        if (weight != 1 || (ground.formula() != Formula.SQUARED && ground.formula() != Formula.CITYBLOCK)) {
            for (int j = from; j < to; j++) {
                into[j] = weight * ground.finish(into[j]);
            }
        }
    }

    private static void addDistances(double x, double[] y, int from, int to, double[] sums) {
        for (int j = from; j < to; j++) {
            sums[j] += Math.abs(x - y[j]);
        }
    }

    private static void keepLargest(double x, double[] y, int from, int to, double[] largest) {
        for (int j = from; j < to; j++) {
            largest[j] = Math.max(largest[j], Math.abs(x - y[j]));
        }
    }

    static void addSquares(double x, double[] y, int from, int to, double[] sums) {
        for (int j = from; j < to; j++) {
            sums[j] += (x - y[j]) * (x - y[j]);
        }
    }
}
