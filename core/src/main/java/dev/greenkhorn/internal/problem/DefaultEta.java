package dev.greenkhorn.internal.problem;

import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import java.util.stream.IntStream;

/** The η of a problem that sets none. In a thin graph each factor is blurred on its own, so η follows one of them. */
final class DefaultEta {
    /** The default η, as a share of a typical cost above the smallest. */
    private static final double SHARE = 0.05;

    private DefaultEta() {}

    static double of(Cost cost) {
        if (cost instanceof FactorCost sum && !sum.factors().isEmpty()) {
            return CostScale.twoDigits(SHARE * sum.factors().stream()
                    .mapToDouble(factor -> CostScale.of(factor.cost())).average().orElseThrow());
        }
        int m = cost.shape().length;
        boolean thin = m > 2 && FactorCost.of(cost).filter(DefaultEta::isThin).isPresent();
        return CostScale.twoDigits(SHARE * CostScale.of(cost) / (thin ? m - 1 : 1));
    }

    /** A tree; a graph of four or more that is a tree without one marginal; or one that only messages can sum. */
    private static boolean isThin(FactorCost edges) {
        int m = edges.shape().length;
        return IntStream.range(-1, m > 3 ? m : 0).anyMatch(k -> MessageTree.leavesForest(edges, k))
                || (edges.tuples() > WorkEstimate.MOST_ENTRIES && edges.tree().work() <= WorkEstimate.MOST_ENTRIES);
    }
}
