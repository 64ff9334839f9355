package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.geometry.latent.CloudCells;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/**
 * Summation over a grid of latent centres.
 *
 * @param multiplyAdds those of one pass
 * @param exps the exps and logarithms of one pass, which the host takes
 */
public record LatentChoice(LatentGrid grid, double multiplyAdds, double exps) implements Summation {
    /** The work on a grid, whether or not it is the least. */
    public static LatentChoice of(LatentGrid grid) {
        int[] shape = grid.clouds().shape();
        double exps = 0;
        for (int k = 0; k < shape.length; k++) {
            exps += 2.0 * shape[k] * grid.patches().size() + 2.0 * grid.size() * new CloudCells(grid, k).all().size();
        }
        return new LatentChoice(grid, multiplyAdds(grid), exps);
    }

    /** The same, if a pass is less work than so many entries. A grid that is far too large is rejected quickly. */
    static Optional<LatentChoice> below(double entries, LatentGrid grid) {
        return multiplyAdds(grid) * WorkEstimate.MULTIPLY_ADD < entries
                ? Optional.of(of(grid)).filter(choice -> choice.entries() < entries) : Optional.empty();
    }

    @Override
    public Way way() {
        return Way.LATENT_GRID;
    }

    @Override
    public double entries() {
        return multiplyAdds * WorkEstimate.MULTIPLY_ADD + exps * WorkEstimate.SCALAR_EXP;
    }

    @Override
    public boolean usesLatentGrid() {
        return true;
    }

    @Override
    public String reason() {
        return String.format(Locale.ROOT, "a pass over %d nodes takes the time of %s entries, which is clearly less"
                + " than any exact way; each entry is within %.1e of its value", grid.size(),
                Summation.count(entries()), grid.errorBound());
    }

    /** Each marginal is spread to the nodes once, and gathered from them once. */
    private static double multiplyAdds(LatentGrid grid) {
        return 2.0 * grid.size() * Arrays.stream(grid.clouds().shape()).asDoubleStream().sum();
    }
}
