package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.grid.GridEngine;
import dev.greenkhorn.internal.cpu.latent.CpuPowerSums;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.symmetric.SortedEngine;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.latent.HostGaussSums;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.List;

/** Offers the tuned engine as {@code --device cpu}. */
public final class CpuProvider implements EngineProvider {
    /** A new JVM starts on scalar code if this many passes would end before the vector loops are compiled. */
    private static final double FEW_PASSES = 25;
    /** A cost with fewer entries runs scalar code: its solve may end before the vector loops are compiled. */
    private static final double VECTOR_ENTRIES = 20_000;
    /** The same for the work of a pass over sorted tuples in a new JVM. Their short loops gain less from vectors. */
    private static final double COLD_SORTED_WORK = 4e7;

    @Override
    public String kind() {
        return "cpu";
    }

    @Override
    public List<Hardware> devices() {
        int cores = Runtime.getRuntime().availableProcessors();
        return List.of(new Hardware(cores + (cores == 1 ? " core, " : " cores, ") + VectorOps.best().name(), false));
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.HOST;
    }

    @Override
    public Demand demand(int device, Instance instance, Summation summation, Workload work) {
        return CpuDemand.of(instance, summation, work);
    }

    @Override
    public Engine openOnLatentGrid(int device, Instance instance, LatentGrid grid, int threads) {
        return latent(instance, grid, VectorOps.best(), threads);
    }

    @Override
    public Engine openOnPointGrids(int device, Instance instance, List<PointGrid> grids, int threads) {
        return new GridEngine(instance, grids, VectorOps.best(), threads);
    }

    @Override
    public Engine openOnSortedTuples(int device, Instance instance, SortedTuples sorted, int threads) {
        VectorOps ops = sorted.work() < (instance.isInColdJvm() ? COLD_SORTED_WORK : VECTOR_ENTRIES)
                ? new ScalarOps() : VectorOps.best();
        return new SortedEngine(instance, sorted, ops, threads, CpuEngine.name(ops, threads),
                () -> open(device, instance, threads));
    }

    @Override
    public Engine open(int device, Instance instance, int threads) {
        double entries = instance.cost().entries();
        if (instance.isInColdJvm() && entries * instance.sharers() * FEW_PASSES < ColdStart.ENTRIES) {
            return new ColdStart(instance, threads);
        }
        return entries < VECTOR_ENTRIES ? scalar(instance, threads) : vector(instance, threads);
    }

    /** The engine over a grid of latent centres, whether or not that is the least work. */
    public static Engine latent(Instance instance, LatentGrid grid, VectorOps ops, int threads) {
        return new LatentGridEngine(instance, grid, new HostGaussSums(
                new CpuPowerSums(instance.marginals(), ops, threads, CpuEngine.name(ops, threads)), threads), threads);
    }

    /** The engine on its scalar path, for tests and benchmarks. */
    public static Engine scalar(Instance instance, int threads) {
        return new CpuEngine(instance, new ScalarOps(), threads);
    }

    /** The engine on the Vector API, if this JVM has it, whatever the problem's size. */
    public static Engine vector(Instance instance, int threads) {
        return new CpuEngine(instance, VectorOps.best(), threads);
    }
}
