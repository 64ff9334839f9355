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
final class SweepSelector {
    /** Up to this many dimensions a distance is computed faster than it is read from memory (PassBenchmark). */
    private static final int CHEAP_DIMENSIONS = 6;
    /** With a larger potential, single precision would leave an exponent with fewer than two correct decimals. */
    private static final double MAX_FLOAT_POTENTIAL = 3e4;
    /** A stored kernel's row is summed in single precision, so a longer one would gather too much rounding. */
    private static final int MAX_KERNEL_ROW = 4096;

    private final Instance instance;
    private final Cost cost;
    private final VectorOps ops;
    private final int threads;
    private final WorkerPool[] exact;
    private final Map<Integer, CostRows> rows = new HashMap<>();
    private final Map<Integer, Optional<WorkerPool>> single = new HashMap<>();
    /** The bytes left for stored costs. */
    private double freeBytes;

    SweepSelector(Instance instance, VectorOps ops, int threads) {
        this.instance = instance;
        this.cost = instance.cost();
        this.ops = ops;
        this.threads = threads;
        freeBytes = storageBytes(instance);
        exact = new WorkerPool[instance.marginals()];
    }

    /** The bytes that one engine may fill with stored costs. */
    static double storageBytes(Instance instance) {
        return Math.min(Runtime.getRuntime().maxMemory() / 6.0, 0x1p31) / instance.sharers();
    }

    /** The double-precision sweep along axis k, which is accurate at any η. */
    WorkerPool exact(int k) {
        if (exact[k] == null) {
            exact[k] = newPool(instance.marginals() > 2 ? tensor(k)
                    : new MatrixSweep(rows(k), k, ops, TileSkipper.of(instance, k, ops, MatrixSweep.NEGLIGIBLE)),
                    k);
        }
        return exact[k];
    }

    /** The single-precision sweep along axis k, if the iterate allows it and this cost suits it. */
    Optional<WorkerPool> single(Iterate iterate, int k) {
        if (!iterate.single || !ops.isVector() || instance.marginals() > 2) {
            return Optional.empty();
        }
        for (double[] potentials : iterate.potentials) {
            for (double potential : potentials) {
                if (Math.abs(potential) > MAX_FLOAT_POTENTIAL) {
                    return Optional.empty();
                }
            }
        }
        // Costs near η must be well inside the range of single precision.
        double size = Math.abs(iterate.eta / cost.match(pairs -> pairs.weight(0, 1), tensor -> 1.0));
        return size > 1e-20 && size < 1e20 ? single.computeIfAbsent(k, this::newFloatPool) : Optional.empty();
    }

    private Optional<WorkerPool> newFloatPool(int k) {
        FloatCostRows found;
        Optional<PairCosts> computed = cost.fromPoints()
                .filter(pairs -> CostLoops.of(pairs.groundCost()).hasFloatLoops()
                        && (pairs.dimension() <= CHEAP_DIMENSIONS || cost.entries() * Float.BYTES > freeBytes));
        if (computed.isPresent()) {
            found = FloatCostRows.of(computed.get(), k);
        } else if (reserve(Float.BYTES, k)) {
            found = FloatCostRows.stored(rows(k), cost.shape()[k]);
        } else {
            return Optional.empty();
        }
        if (cost.entries() <= StoredKernelSweep.MAX_ENTRIES && found.size <= MAX_KERNEL_ROW
                && reserve(Float.BYTES, k)) {
            return Optional.of(newPool(new StoredKernelSweep(found, cost.shape()[k], k, instance.mass()), k));
        }
        TileSkipper tiles = TileSkipper.of(instance, k, ops, FloatSweep.NEGLIGIBLE);
        return Optional.of(newPool(new FloatSweep(found, k, instance.mass(), tiles), k));
    }

    private CostRows rows(int k) {
        return rows.computeIfAbsent(k, axis -> {
            boolean cheap = cost.match(
                    pairs -> pairs.dimension() <= CHEAP_DIMENSIONS && CostLoops.of(pairs.groundCost()).isCheap(),
                    tensor -> false);
            CostRows found = CostRows.of(cost, k, ops);
            return !cheap && reserve(Double.BYTES, k) ? found.stored(cost.shape()[k]) : found;
        });
    }

    private Sweep tensor(int k) {
        return cost.match(pairs -> productsIfWorthwhile(pairs, k),
                tensor -> new TensorSweep(new DenseLines(tensor, k, reserve(Double.BYTES, k)), ops));
    }

    private Sweep productsIfWorthwhile(PairCosts pairs, int k) {
        Sweep plain = new TensorSweep(new PairLines(pairs, k, ops), ops);
        AxisSplit split = AxisSplit.of(pairs.shape(), k);
        if (!split.isWorthwhile() || split.bytes() > freeBytes) {
            return plain;
        }
        freeBytes -= split.bytes();
        return new ProductSweep(new KernelFactors(pairs, split, ops), plain);
    }

    /** Reserves memory for one padded copy of the cost along axis k. Returns false if too little is left. */
    private boolean reserve(int bytesEach, int k) {
        double bytes = (cost.entries() + 2.0 * VectorOps.PAD * cost.shape()[k]) * bytesEach;
        if (bytes > freeBytes) {
            return false;
        }
        freeBytes -= bytes;
        return true;
    }

    private WorkerPool newPool(Sweep sweep, int k) {
        return new WorkerPool(sweep, threads, cost.entries() / cost.shape()[k]);
    }
}
