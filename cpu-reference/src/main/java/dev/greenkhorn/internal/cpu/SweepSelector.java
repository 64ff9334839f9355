package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.StorageReport.Stored;
import dev.greenkhorn.internal.cpu.matrix.CostRows;
import dev.greenkhorn.internal.cpu.matrix.FloatCostRows;
import dev.greenkhorn.internal.cpu.matrix.FloatSweep;
import dev.greenkhorn.internal.cpu.matrix.MatrixSweep;
import dev.greenkhorn.internal.cpu.matrix.SparseSweep;
import dev.greenkhorn.internal.cpu.matrix.StoredKernelSweep;
import dev.greenkhorn.internal.cpu.matrix.StoredRows;
import dev.greenkhorn.internal.cpu.matrix.TileSkipper;
import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.FloatOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.StorageBudget;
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
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Chooses the sweep for each axis and precision, makes it on first use, and shares out the memory for storing. */
final class SweepSelector implements AutoCloseable {
    /** Up to this many dimensions a distance is computed faster than it is read from memory (PassBenchmark). */
    private static final int CHEAP_DIMENSIONS = 6;
    /** With a larger potential, single precision would leave an exponent with fewer than two correct decimals. */
    private static final double MAX_FLOAT_POTENTIAL = 3e4;
    /** Storing a cost takes as long as this many passes over plain entries, mostly to get the memory. */
    private static final double STORING_PASSES = 4;
    /** The passes after which a given matrix is copied. Its rows are nearly as fast to read where they are. */
    private static final double ROW_PASSES = 8;
    /** The same for its columns, whose entries lie far apart. */
    private static final double COLUMN_PASSES = 0.5;
    private static final double NEVER = Double.POSITIVE_INFINITY;

    private final Instance instance;
    private final Cost cost;
    private final VectorOps ops;
    private final int threads;
    private final WorkerPool[] exact;
    private final CostRows[] rows = new CostRows[2];
    private final Map<Integer, Optional<WorkerPool>> single = new HashMap<>();
    private final StorageBudget budget;
    private final StorageReport report;

    SweepSelector(Instance instance, VectorOps ops, int threads, double storageBytes) {
        this.instance = instance;
        this.cost = instance.cost();
        this.ops = ops;
        this.threads = threads;
        budget = new StorageBudget(storageBytes);
        report = new StorageReport(instance);
        exact = new WorkerPool[instance.marginals()];
    }

    /** The bytes that one engine may fill with stored costs. */
    static double storageBytes(Instance instance) {
        return StorageBudget.total() / instance.sharers();
    }

    /** The double-precision sweep along axis k, which is accurate at any η. */
    WorkerPool exact(int k) {
        if (exact[k] == null && cost.sparse().isPresent()) {
            // Each thread sums into a whole marginal, so more threads than this would do more clearing than adding.
            int others = cost.shape()[1 - k];
            int useful = (int) Math.min(threads, 1 + cost.entries() / others / 2);
            exact[k] = new WorkerPool(new SparseSweep(cost.sparse().get(), k, ops, useful), useful,
                    cost.entries() / cost.shape()[k], others);
        } else if (exact[k] == null) {
            exact[k] = newPool(instance.marginals() > 2 ? tensor(k)
                    : new MatrixSweep(rows(k), k, ops, TileSkipper.of(instance, k, ops, MatrixSweep.NEGLIGIBLE)),
                    k);
            report.nothingYet(instance.marginals() == 2 && passesBeforeStoring(k) == NEVER);
        }
        return exact[k];
    }

    /** As {@link #exact(int)}, for a visit to this many slices. It stores the costs first, if that now pays. */
    WorkerPool exact(int k, int count) {
        if (instance.marginals() == 2 && cost.sparse().isEmpty()) {
            expect(k, count);
        }
        return exact(k);
    }

    /** The single-precision sweep along axis k, if the iterate allows it and this cost suits it. */
    Optional<WorkerPool> single(Iterate iterate, int k) {
        if (!iterate.single || ops.floats().isEmpty() || instance.marginals() > 2 || cost.sparse().isPresent()) {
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
        double size = Math.abs(iterate.eta / cost.fromPoints().map(pairs -> pairs.weight(0, 1)).orElse(1.0));
        return size > 1e-20 && size < 1e20 ? single.computeIfAbsent(k, this::newFloatPool) : Optional.empty();
    }

    private Optional<WorkerPool> newFloatPool(int k) {
        FloatOps floats = ops.floats().orElseThrow();
        Optional<PairCosts> computable = cost.fromPoints()
                .filter(pairs -> CostLoops.of(pairs.groundCost()).hasFloatLoops());
        boolean cheap = computable.filter(pairs -> pairs.dimension() <= CHEAP_DIMENSIONS).isPresent();
        // A very dear cost comes before the kernel, which is computed from it several times.
        boolean veryDear = !cheap && cost.fromPoints().isPresent() && passesBeforeStoring(k) < 1;
        if (veryDear) {
            expect(k, cost.shape()[k]);
        }
        Optional<float[][]> table = cheap && cost.entries() > StoredKernelSweep.MAX_ENTRIES ? Optional.empty()
                : budget.allocate(bytes(Float.BYTES, k),
                        () -> new float[cost.shape()[k]][VectorOps.padded(cost.shape()[1 - k])]);
        if (table.isPresent() && (!veryDear || rows(k).isStored())) {
            report.stored(true, Stored.KERNEL, bytes(Float.BYTES, k));
            return Optional.of(newPool(new StoredKernelSweep(rows(k), table.get(), k, instance.mass(), ops), k));
        }
        report.stored(table.isPresent(), Stored.FLOAT_COST, bytes(Float.BYTES, k));
        report.nothingYet(cheap);
        // Without a table, the exact rows of a very dear cost are found faster than floats from differences.
        Optional<FloatCostRows> found = table.map(room -> FloatCostRows.stored(rows(k), room))
                .or(() -> computable.filter(pairs -> !veryDear || !(rows(k).isStored() || rows(k).isWindowed()))
                        .map(pairs -> FloatCostRows.of(pairs, k, floats)));
        return found.map(costs -> newPool(new FloatSweep(costs, k, instance.mass(), floats,
                TileSkipper.of(instance, k, ops, FloatSweep.NEGLIGIBLE)), k));
    }

    /** The rows of a cost between two marginals, if they have been stored in double precision. */
    Optional<CostRows> storedRows() {
        return Optional.ofNullable(rows[0]).filter(CostRows::isStored);
    }

    private void expect(int k, int count) {
        rows(k).expect(count);
        report.stored(rows(k).isStored(), Stored.COST, bytes(Double.BYTES, k));
    }

    private CostRows rows(int k) {
        if (rows[k] == null) {
            CostRows found = CostRows.of(cost, k, ops);
            double passes = passesBeforeStoring(k);
            rows[k] = passes == NEVER ? found : new StoredRows(found, cost.shape()[k], passes, budget, threads);
        }
        return rows[k];
    }

    /** After this many passes along axis k, finding the costs afresh has taken as long as storing them would. */
    private double passesBeforeStoring(int k) {
        return cost.match(pairs -> pairs.dimension() <= CHEAP_DIMENSIONS && CostLoops.of(pairs.groundCost()).isCheap()
                ? NEVER : STORING_PASSES / WorkEstimate.entryCost(cost),
                tensor -> k == 0 ? ROW_PASSES : COLUMN_PASSES, sparse -> NEVER);
    }

    private Sweep tensor(int k) {
        return cost.match(pairs -> productsIfWorthwhile(pairs, k), tensor -> {
            boolean copied = budget.reserve(bytes(Double.BYTES, k));
            report.stored(copied, Stored.COST, bytes(Double.BYTES, k));
            return new TensorSweep(new DenseLines(tensor, k, copied), ops);
        }, sparse -> {
            throw new IllegalStateException("a sparse cost has two marginals");
        });
    }

    private Sweep productsIfWorthwhile(PairCosts pairs, int k) {
        Sweep plain = new TensorSweep(new PairLines(pairs, k, ops), ops);
        AxisSplit split = AxisSplit.of(pairs.shape(), k);
        if (!split.isWorthwhile() || !budget.reserve(split.bytes())) {
            return plain;
        }
        report.stored(true, Stored.PAIR_KERNELS, split.bytes());
        return new ProductSweep(new KernelFactors(pairs, split, ops), plain);
    }

    /** The size of one padded copy of the cost along axis k. */
    private double bytes(int bytesEach, int k) {
        return (cost.entries() + 2.0 * VectorOps.PAD * cost.shape()[k]) * bytesEach;
    }

    private WorkerPool newPool(Sweep sweep, int k) {
        return new WorkerPool(sweep, threads, cost.entries() / cost.shape()[k]);
    }

    /** Drops what has been stored, and leaves the room to other engines. */
    @Override
    public void close() {
        Arrays.fill(exact, null);
        Arrays.fill(rows, null);
        single.clear();
        budget.close();
    }
}
