package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.matrix.CostRows;
import dev.greenkhorn.internal.cpu.matrix.FloatCostRows;
import dev.greenkhorn.internal.cpu.matrix.FloatSweep;
import dev.greenkhorn.internal.cpu.matrix.MatrixSweep;
import dev.greenkhorn.internal.cpu.matrix.StoredKernelSweep;
import dev.greenkhorn.internal.cpu.matrix.TileSkipper;
import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.cpu.sweep.WorkerPool;
import dev.greenkhorn.internal.cpu.tensor.AxisSplit;
import dev.greenkhorn.internal.cpu.tensor.DenseLines;
import dev.greenkhorn.internal.cpu.tensor.KernelFactors;
import dev.greenkhorn.internal.cpu.tensor.PairLines;
import dev.greenkhorn.internal.cpu.tensor.ProductSweep;
import dev.greenkhorn.internal.cpu.tensor.TensorSweep;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Chooses the sweep for each axis and precision, makes it on first use, and shares out the memory for storing. */
public final class SweepSelector {
    /** Up to this many dimensions a distance is computed faster than it is read from memory (PassBenchmark). */
    private static final int CHEAP_DIMENSIONS = 6;
    /** Past this size, single precision would leave an exponent with fewer than two good decimals. */
    private static final double SINGLE_REACH = 3e4;
    private static final int KERNEL_ROW = 4096;

    private final Instance instance;
    private final Cost cost;
    private final VectorOps lanes;
    private final int threads;
    private final WorkerPool[] exact;
    private final Map<Integer, CostRows> rows = new HashMap<>();
    private final Map<Integer, Optional<WorkerPool>> single = new HashMap<>();
    /** The bytes left for stored costs. */
    private double room;

    public SweepSelector(Instance instance, VectorOps lanes, int threads) {
        this.instance = instance;
        this.cost = instance.cost();
        this.lanes = lanes;
        this.threads = threads;
        room = Math.min(Runtime.getRuntime().maxMemory() / 6.0, 0x1p31) / instance.sharers();
        exact = new WorkerPool[instance.marginals()];
    }

    /** Right at any η. */
    public WorkerPool exact(int k) {
        if (exact[k] == null) {
            exact[k] = crew(instance.marginals() > 2 ? tensor(k)
                    : new MatrixSweep(rows(k), k, lanes, TileSkipper.of(instance, k, lanes, MatrixSweep.NEGLIGIBLE)),
                    k);
        }
        return exact[k];
    }

    /** In single precision, if the iterate allows it and this cost suits it. */
    Optional<WorkerPool> single(Iterate iterate, int k) {
        if (!iterate.single || !lanes.isVector() || instance.marginals() > 2) {
            return Optional.empty();
        }
        for (double[] potentials : iterate.potentials) {
            for (double potential : potentials) {
                if (Math.abs(potential) > SINGLE_REACH) {
                    return Optional.empty();
                }
            }
        }
        // Costs near η must be well inside the range of single precision.
        double size = Math.abs(iterate.eta / cost.match(pairs -> pairs.weight(0, 1), tensor -> 1.0));
        return size > 1e-20 && size < 1e20 ? single.computeIfAbsent(k, this::singleCrew) : Optional.empty();
    }

    private Optional<WorkerPool> singleCrew(int k) {
        FloatCostRows found;
        Optional<PairCosts> computed = cost.fromPoints()
                .filter(pairs -> CostLoops.of(pairs.groundCost()).hasFloatLoops()
                        && (pairs.dimension() <= CHEAP_DIMENSIONS || cost.entries() * Float.BYTES > room));
        if (computed.isPresent()) {
            found = FloatCostRows.of(computed.get(), k);
        } else if (reserve(Float.BYTES, k)) {
            found = FloatCostRows.stored(rows(k), cost.shape()[k]);
        } else {
            return Optional.empty();
        }
        // A row of the kernel is summed in one go, and the rounding of a long one would show.
        if (cost.entries() <= StoredKernelSweep.MOST_ENTRIES && found.size <= KERNEL_ROW && reserve(Float.BYTES, k)) {
            return Optional.of(crew(new StoredKernelSweep(found, cost.shape()[k], k, instance.mass()), k));
        }
        TileSkipper tiles = TileSkipper.of(instance, k, lanes, FloatSweep.NEGLIGIBLE);
        return Optional.of(crew(new FloatSweep(found, k, instance.mass(), tiles), k));
    }

    private CostRows rows(int k) {
        return rows.computeIfAbsent(k, axis -> {
            boolean cheap = cost.match(
                    pairs -> pairs.dimension() <= CHEAP_DIMENSIONS && CostLoops.of(pairs.groundCost()).isCheap(),
                    tensor -> false);
            CostRows found = CostRows.of(cost, k, lanes);
            return !cheap && reserve(Double.BYTES, k) ? found.stored(cost.shape()[k]) : found;
        });
    }

    private Sweep tensor(int k) {
        return cost.match(pairs -> productsIfWorthwhile(pairs, k),
                tensor -> new TensorSweep(new DenseLines(tensor, k, reserve(Double.BYTES, k)), lanes));
    }

    private Sweep productsIfWorthwhile(PairCosts pairs, int k) {
        Sweep plain = new TensorSweep(new PairLines(pairs, k, lanes), lanes);
        AxisSplit split = AxisSplit.of(pairs.shape(), k);
        if (!split.repays() || split.bytes() > room) {
            return plain;
        }
        room -= split.bytes();
        return new ProductSweep(new KernelFactors(pairs, split, lanes), plain);
    }

    /** Takes the room for one copy of the cost along axis k, with its padding, if there is that much. */
    private boolean reserve(int bytesEach, int k) {
        double bytes = (cost.entries() + 2.0 * VectorOps.PAD * cost.shape()[k]) * bytesEach;
        if (bytes > room) {
            return false;
        }
        room -= bytes;
        return true;
    }

    private WorkerPool crew(Sweep sweep, int k) {
        return new WorkerPool(sweep, threads, cost.entries() / cost.shape()[k]);
    }
}
