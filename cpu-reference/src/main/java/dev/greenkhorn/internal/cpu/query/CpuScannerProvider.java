package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.sparse.Scanner;
import dev.greenkhorn.internal.engine.sparse.ScannerProvider;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.engine.sparse.TupleSifter;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.nio.DoubleBuffer;
import java.util.concurrent.atomic.AtomicLong;

/** Offers {@link CpuScan} to callers that have no engine. */
public final class CpuScannerProvider implements ScannerProvider {
    /**
     * A scan of fewer entries times dimensions runs plain loops. Those on the Vector API are very slow until they have
     * been compiled, and a small solve may end sooner.
     */
    private static final double VECTOR_WORK = 5e7;
    /** Column generation scans the tuples some tens of times, so it has compiled those loops at this smaller size. */
    private static final double VECTOR_TUPLES = 2e6;
    /** The lines of a smaller cost are too short for vector loops to gain. */
    private static final double FEWEST_VECTOR_ENTRIES = 2500;
    /**
     * The entries of the costs that this process has scanned. Many small scans repay the compiling as one large one
     * does. That changes only how entries are screened, and so no result.
     */
    private static final AtomicLong SCANNED = new AtomicLong();

    @Override
    public Scanner open(Cost cost, int threads) {
        boolean large = cost.entries() * cost.fromPoints().map(PairCosts::dimension).orElse(1) >= VECTOR_WORK;
        boolean repaid = cost.entries() >= FEWEST_VECTOR_ENTRIES
                && (SCANNED.get() >= VECTOR_WORK || SCANNED.addAndGet((long) cost.entries()) >= VECTOR_WORK);
        return new CpuScan(cost, ops(large), ops(large || repaid), threads);
    }

    @Override
    public TupleScanner openForTuples(Cost cost, int threads) {
        return new TensorScan(cost, ops(cost.tuples() >= VECTOR_TUPLES), threads);
    }

    @Override
    public TupleSifter openSifter(Cost cost, int k, double[][] potentials) {
        VectorOps ops = ops(cost.tuples() >= VECTOR_WORK);
        return new ReducedLines(ReducedLines.read(cost, k, false, ops), potentials, ops);
    }

    @Override
    public void tabulate(PairCosts cost, int threads, DoubleBuffer into) {
        CostTiles.of(cost, 0, ops(cost.entries() * cost.dimension() >= VECTOR_WORK)).writeAll(threads, into);
    }

    private static VectorOps ops(boolean large) {
        return large ? VectorOps.best() : new AutoVectorOps();
    }
}
