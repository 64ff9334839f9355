package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.CloudCells;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.Arrays;
import java.util.Optional;

/**
 * A grid of latent centres that is less work than any other way to sum a cost.
 *
 * @param multiplyAdds those of one pass
 * @param exps the exps and logarithms of one pass, which the host takes
 */
public record LatentChoice(LatentGrid grid, double multiplyAdds, double exps) {
    /** What a multiply-add, a scalar exp and an entry of a product of pair kernels take, in entries of a dense pass. */
    public static final double MULTIPLY_ADD_ENTRIES = 0.06;
    public static final double EXP_ENTRIES = 25;
    private static final double PRODUCT_ENTRIES = 0.3;
    /** The estimates are rough, and an exact engine is the better choice at equal speed. */
    private static final double LEAST_GAIN = 1.5;
    /** A smaller cost is summed before a grid could be set up. */
    private static final double FEWEST_ENTRIES = 4e6;
    /** The grid's rounding is larger than an exact engine's, so below this error it is taken only for want of one. */
    private static final double FINEST_BY_CHOICE = 1e-13;

    /** The choice for a cost, if a grid can sum it and is the least work. */
    public static Optional<LatentChoice> ifWorthwhile(Cost cost, Goal goal) {
        if (cost.entries() < FEWEST_ENTRIES) {
            return Optional.empty();
        }
        return CentredClouds.of(cost).flatMap(clouds -> {
            double exact = WorkEstimate.entriesPerPass(cost);
            if (goal.error() < FINEST_BY_CHOICE && exact <= WorkEstimate.MOST_ENTRIES) {
                return Optional.empty();
            }
            if (exact == cost.entries() && exact <= WorkEstimate.MOST_ENTRIES) {
                // A dense step visits only its batch's slices, where a step on the grid is nearly a whole pass.
                exact *= goal.batchShare()
                        * (cost.shape().length > 2 ? PRODUCT_ENTRIES : WorkEstimate.visitedShare(cost, goal.eta()));
            }
            double most = exact / LEAST_GAIN;
            return LatentGrid.of(clouds, goal.eta(), goal.error())
                    .filter(grid -> multiplyAdds(grid) * MULTIPLY_ADD_ENTRIES < most).map(LatentChoice::of)
                    .filter(choice -> choice.entries() < most);
        });
    }

    /** The work on a grid, whether or not it is the least. */
    public static LatentChoice of(LatentGrid grid) {
        int[] shape = grid.clouds().shape();
        double exps = 0;
        for (int k = 0; k < shape.length; k++) {
            exps += 2.0 * shape[k] * grid.patches().size() + 2.0 * grid.size() * new CloudCells(grid, k).all().size();
        }
        return new LatentChoice(grid, multiplyAdds(grid), exps);
    }

    /** The work of a pass, in entries of a dense pass. */
    public double entries() {
        return multiplyAdds * MULTIPLY_ADD_ENTRIES + exps * EXP_ENTRIES;
    }

    /** Each marginal is spread to the nodes once, and gathered from them once. */
    private static double multiplyAdds(LatentGrid grid) {
        return 2.0 * grid.size() * Arrays.stream(grid.clouds().shape()).asDoubleStream().sum();
    }
}
