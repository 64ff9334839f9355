package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.matrix.StoredKernelSweep;
import dev.greenkhorn.internal.cpu.tensor.AxisSplit;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PointGrid;
import java.util.Arrays;
import java.util.Optional;

/** What a workload costs the CPU's engines, with the shortcuts that {@link SweepSelector} would take. */
final class CpuDemand {
    /** An entry of a stored kernel takes no exp, and is in the cache. */
    private static final double STORED_KERNEL_ENTRY = 0.3;
    /** Products of pair kernels sum about 8·10⁹ entries a second on a core, against 6·10⁸ plain ones. */
    private static final double PRODUCT_ENTRY = 0.08;
    /** Each step updates and scores every point, which takes a logarithm. */
    private static final double POINT_IN_STEP = 2;

    private CpuDemand() {}

    static Demand of(Instance instance, Workload work) {
        Cost cost = instance.cost();
        double scoring = POINT_IN_STEP * work.steps() * Arrays.stream(cost.shape()).asDoubleStream().sum();
        Optional<Double> onGrids = instance.latent().map(LatentChoice::entries)
                .or(() -> PointGrid.ifWorthwhile(cost).map(PointGrid::entries));
        if (onGrids.isPresent()) {
            // A step on grids takes a whole pass, whatever its batch.
            return Demand.of(0, scoring + Math.max(work.passes(), work.steps()) * onGrids.get());
        }
        if (instance.marginals() > 2) {
            boolean products = cost.fromPoints().isPresent()
                    && AxisSplit.of(cost.shape(), instance.pivot()).isWorthwhile();
            return Demand.of(0, scoring + work.passes() * cost.entries() * (products ? PRODUCT_ENTRY : 1));
        }
        double visited = cost.entries() * WorkEstimate.visitedShare(cost, work.eta());
        double single = cost.entries() <= StoredKernelSweep.MAX_ENTRIES
                ? cost.entries() * STORED_KERNEL_ENTRY * work.singlePasses()
                : visited * passes(instance, work.singlePasses(), Float.BYTES);
        return Demand.of(single, scoring + visited * passes(instance, work.doublePasses(), Double.BYTES));
    }

    /** The plain passes that some passes are worth. A dear cost is computed only once if there is room to store it. */
    private static double passes(Instance instance, double passes, int bytesEach) {
        double each = WorkEstimate.entryCost(instance.cost());
        boolean fits = instance.cost().entries() * bytesEach <= SweepSelector.storageBytes(instance);
        return fits ? Math.min(passes * each, passes + each) : passes * each;
    }
}
