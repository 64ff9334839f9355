package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.contract.CpuContractor;
import dev.greenkhorn.internal.cpu.matrix.StoredKernelSweep;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.geometry.Cost;
import java.util.Arrays;

/** What a workload costs the CPU's engines, with the shortcuts that {@link SweepSelector} would take. */
final class CpuDemand {
    /** An entry of a stored kernel takes no exp, and is in the cache. */
    private static final double STORED_KERNEL_ENTRY = 0.3;
    /** Each step updates and scores every point, which takes a logarithm. */
    private static final double POINT_IN_STEP = 2;

    private CpuDemand() {}

    static Demand of(Instance instance, Summation summation, Workload work) {
        double scoring = POINT_IN_STEP * work.steps() * Arrays.stream(instance.shape()).asDoubleStream().sum();
        double entries = summation.entries();
        return switch (summation.way()) {
            // A step of these takes a whole pass, whatever its batch.
            case LATENT_GRID, POINT_GRID, GRAPH ->
                    Demand.of(0, scoring + Math.max(work.passes(), work.steps()) * entries);
            case PAIR_PRODUCTS -> Demand.of(0, scoring + work.passes() * entries * WorkEstimate.PRODUCT_ENTRY);
            case SORTED_TUPLES -> Demand.of(0, scoring + work.passes() * instance.sorted().orElseThrow().work());
            case SPARSE -> Demand.of(0, scoring + work.passes() * entries);
            case DENSE -> instance.marginals() > 2 ? Demand.of(0, scoring + work.passes() * entries)
                    : ofMatrix(instance, work, scoring);
        };
    }

    private static Demand ofMatrix(Instance instance, Workload work, double scoring) {
        Cost cost = instance.cost();
        if (work.rows() >= CpuContractor.LEAST_ROWS) {
            return Demand.of(0, scoring + work.passes() * cost.entries() * WorkEstimate.MULTIPLY_ADD);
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
