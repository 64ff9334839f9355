package dev.greenkhorn.internal.engine.latent;

import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import java.util.ArrayList;
import java.util.List;

/** The sums of a latent grid on the host, by a {@link GaussTransform} for each marginal, in double precision. */
public final class HostGaussSums implements GaussSums {
    private final PowerSums sums;
    private final int threads;
    private final List<GaussTransform> transforms = new ArrayList<>();

    /** It closes the power sums. */
    public HostGaussSums(PowerSums sums, int threads) {
        this.sums = sums;
        this.threads = threads;
    }

    @Override
    public String name() {
        return sums.name();
    }

    @Override
    public void load(LatentGrid grid, boolean rough) {
        transforms.clear();
        for (int k = 0; k < grid.clouds().shape().length; k++) {
            transforms.add(new GaussTransform(grid, k, sums, threads));
        }
    }

    @Override
    public void spread(int k, double[] levels, double[] field) {
        transforms.get(k).spread(levels, field);
    }

    @Override
    public void gather(int k, double[] field, List<Patch> patches, double[] logSums) {
        transforms.get(k).gather(field, patches, logSums);
    }

    @Override
    public void close() {
        sums.close();
    }
}
