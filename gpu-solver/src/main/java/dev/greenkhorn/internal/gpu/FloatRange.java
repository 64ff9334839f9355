package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** What single precision can hold, so that no square or product leaves its range. */
final class FloatRange {
    private static final double RANGE = 1e10;
    /** Points further from the origin than so many times their spread would lose it to rounding. */
    private static final double OFF_CENTRE = 100;

    private FloatRange() {}

    static boolean holds(double eta) {
        return eta > 1 / (RANGE * RANGE) && eta < RANGE * RANGE;
    }

    /** A dense cost is judged by the sums that come of it. */
    static boolean holds(Cost cost) {
        return cost.match(FloatRange::holdsPoints, tensor -> true, sparse -> true);
    }

    private static boolean holdsPoints(PairCosts pairs) {
        int m = pairs.shape().length;
        double spread = 0;
        double size = 0;
        double diagonal = 0;
        for (int d = 0; d < pairs.dimension(); d++) {
            DoubleSummaryStatistics axis = new DoubleSummaryStatistics();
            for (int k = 0; k < m; k++) {
                axis.combine(Arrays.stream(pairs.coordinates(k)[d]).summaryStatistics());
            }
            spread = Math.max(spread, axis.getMax() - axis.getMin());
            diagonal = pairs.groundCost().plusTerm(diagonal, axis.getMax() - axis.getMin());
            size = Math.max(size, Math.max(axis.getMax(), -axis.getMin()));
        }
        boolean holds = isModerate(spread) && size <= OFF_CENTRE * spread;
        if (pairs.groundCost().power() != 1) {
            // The cost across the clouds must lie where a square of a moderate distance does.
            holds &= holds(pairs.groundCost().finish(diagonal));
        }
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < k; l++) {
                holds &= isModerate(Math.abs(pairs.weight(k, l)));
            }
        }
        return holds;
    }

    private static boolean isModerate(double size) {
        return size == 0 || (size > 1 / RANGE && size < RANGE);
    }
}
