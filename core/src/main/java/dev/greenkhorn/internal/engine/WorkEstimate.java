package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.PointGrid;

/** Estimates how much work a cost asks of an engine. */
public final class WorkEstimate {
    private WorkEstimate() {}

    /** The entries that a pass visits on the CPU. For a tree or a grid, they are far fewer than the cost has. */
    public static double entriesPerPass(Cost cost) {
        return CostTree.ifWorthwhile(cost).map(tree -> tree.entries(WorkEstimate::entriesPerPass))
                .or(() -> PointGrid.ifWorthwhile(cost).map(PointGrid::entries)).orElse(cost.entries());
    }
}
