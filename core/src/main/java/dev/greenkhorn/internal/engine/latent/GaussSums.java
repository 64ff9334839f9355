package dev.greenkhorn.internal.engine.latent;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import java.util.List;
import java.util.Optional;

/**
 * The heavy work on a latent grid, which a CPU or a device supplies. It sums the Gaussians exp(−α‖x − s‖²) between a
 * marginal's points x and the nodes s, either way, in the log domain. Every logarithm is finite.
 */
public interface GaussSums extends AutoCloseable {
    /** What really runs, as {@link Engine#name} says it. */
    String name();

    /** Makes this the grid of the next sums. Those of a {@code rough} grid may be taken in single precision. */
    void load(LatentGrid grid, boolean rough);

    /** Writes log Σ_x exp(level(x) − α‖x − s‖²) at every node, over the points of marginal k. */
    void spread(int k, double[] levels, double[] field);

    /** Writes log Σ_s exp(field(s) − α‖x − s‖²) at every point of marginal k, over the nodes of some patches. */
    void gather(int k, double[] field, List<Patch> patches, double[] logSums);

    /** As {@link Engine#traffic}. */
    default Optional<TimedTraffic> traffic() {
        return Optional.empty();
    }

    @Override
    void close();
}
