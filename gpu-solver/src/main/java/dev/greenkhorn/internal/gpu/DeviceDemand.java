package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.Route;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.contract.DeviceContractor;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.latent.DeviceGaussSums;
import java.util.Arrays;

/** What a workload costs the engines of an {@link AcceleratorProvider}. */
final class DeviceDemand {
    /** An entry of a product of pair kernels is one multiply-add, and no exp. */
    private static final double PRODUCT_ENTRY = 0.2;
    /** A pass sums one marginal and then the others, so a tensor that the device cannot hold is sent twice. */
    private static final double UPLOADS_IN_PASS = 2;
    /**
     * A plain entry in double precision is two visits of over 20 instructions. A multiply-add on a latent grid is about
     * 1.3, with the tiles' padding and the powers.
     */
    private static final double MULTIPLY_ADD_ENTRY = 0.03;
    /**
     * An entry of a sparse cost reads two scattered numbers, so the memory sets its pace. These are estimates from the
     * bytes that it moves. In double precision a plain entry is itself slower.
     */
    private static final double SPARSE_FLOAT_ENTRY = 20;
    private static final double SPARSE_DOUBLE_ENTRY = 4;
    /** An exp or a logarithm over a real's whole range, with the terms of its argument. */
    private static final double WIDE_EXP_ENTRY = 2;
    /** The host copies a number into or out of its place for about this part of the time of an exp. */
    private static final double COPY_SHARE = 0.25;

    private DeviceDemand() {}

    /** Throws {@link dev.greenkhorn.DeviceUnavailableException} if the device cannot take the cost. */
    static Demand of(Traits traits, Instance instance, Summation summation, Workload work) {
        return summation instanceof LatentChoice latent ? onLatentGrid(latent, instance.shape(), work)
                : traits.doubles() && work.rows() >= DeviceContractor.LEAST_ROWS ? onCycle(instance.cost(), work)
                : onTensor(traits, instance, work);
    }

    /** A step takes a whole pass, whatever its batch. The host only copies the points' terms and the nodes' fields. */
    private static Demand onLatentGrid(LatentChoice choice, int[] shape, Workload work) {
        LatentGrid grid = choice.grid();
        double passes = Math.max(work.passes(), work.steps());
        boolean rough = work.singlePasses() > 0 && grid.errorBound() < LatentGridEngine.ROUGH_ERROR
                && DeviceGaussSums.suitsSingle(grid);
        double single = rough ? passes * work.singlePasses() / work.passes() : 0;
        double entries = choice.multiplyAdds() * MULTIPLY_ADD_ENTRY + choice.exps() * WIDE_EXP_ENTRY;
        double points = Arrays.stream(shape).asDoubleStream().sum();
        // Each marginal is spread and gathered, and each time its points go one way and the nodes the other.
        double reals = 2 * (points + (double) shape.length * grid.size());
        return new Demand(single * entries, (passes - single) * entries,
                passes * reals * COPY_SHARE * WorkEstimate.SCALAR_EXP,
                (3 * points + reals * (passes - single / 2)) * Double.BYTES, 2 * passes * shape.length,
                (rough ? "FLOAT latent grid;" : "") + "DOUBLE latent grid;");
    }

    /** The passes of a cycle's edge are the rows of two products. The host computes the costs, and sends them once. */
    private static Demand onCycle(Cost cost, Workload work) {
        double products = 2 * work.passes() / work.rows();
        double points = Arrays.stream(cost.shape()).asDoubleStream().sum();
        double exps = products * (cost.entries() + work.rows() * points);
        return new Demand(0, 2 * work.passes() * cost.entries() * MULTIPLY_ADD_ENTRY + exps * WIDE_EXP_ENTRY,
                cost.entries() * WorkEstimate.entryCost(cost),
                (cost.entries() + 2 * products * (points + work.rows())) * Double.BYTES, products / 2, "contract;");
    }

    private static Demand onTensor(Traits traits, Instance instance, Workload work) {
        double singlePasses = FloatRange.holds(instance.cost()) ? work.singlePasses() : 0;
        double doublePasses = work.passes() - singlePasses;
        Demand single = inPrecision(traits, instance, Real.FLOAT, singlePasses, work);
        Demand exact = inPrecision(traits, instance, Real.DOUBLE, traits.doubles() ? doublePasses : 0, work);
        double hostSteps = traits.doubles() ? 0 : work.steps() * doublePasses / work.passes();
        double onHost = traits.doubles() ? 0 : Route.of(new CpuProvider(), 0, instance)
                .demand(new Workload(work.eta(), 0, doublePasses, hostSteps, 1)).doubleEntries();
        return new Demand(single.singleEntries(), exact.doubleEntries(), onHost, single.bytes() + exact.bytes(),
                work.steps() - hostSteps, single.kernels() + exact.kernels());
    }

    private static Demand inPrecision(Traits traits, Instance instance, Real real, double passes, Workload work) {
        if (passes == 0) {
            return Demand.of(0, 0);
        }
        Cost cost = instance.cost();
        CostPlacement placement = CostPlacement.of(instance, real, traits.bufferBytes());
        // A pass is a sweep for each marginal, and a plain entry has two marginals.
        double visits = passes * cost.entries() * instance.marginals() / 2;
        double tables = placement.byBox() ? UPLOADS_IN_PASS * passes : 1;
        double entries = placement.kernel() == Kernel.SUM_PRODUCTS ? visits * PRODUCT_ENTRY
                : placement.kernel() == Kernel.SUM_POINTS
                        ? visits * WorkEstimate.entryCost(cost) * WorkEstimate.visitedShare(cost, work.eta())
                        : visits + tables * cost.entries() * (WorkEstimate.entryCost(cost) - 1);
        double points = Arrays.stream(cost.shape()).asDoubleStream().sum();
        // The points go once. In each pass their potentials go, and their sums come back.
        double reals = points * (placement.dimension() + 2 * passes);
        if (cost.sparse().isPresent()) {
            // A step on a batch also looks into every row of the other marginal.
            entries = (visits + work.steps() * passes / work.passes() * points / 2)
                    * (real == Real.FLOAT ? SPARSE_FLOAT_ENTRY : SPARSE_DOUBLE_ENTRY);
            reals += placement.room() * (1 + (double) Integer.BYTES / real.bytes());
        } else if (cost.fromPoints().isEmpty()) {
            reals += cost.entries() * tables;
        }
        return new Demand(real == Real.FLOAT ? entries : 0, real == Real.FLOAT ? 0 : entries, 0, reals * real.bytes(),
                0, real + " " + placement.kernel() + " " + placement.formula() + " " + placement.dimension() + ";");
    }
}
