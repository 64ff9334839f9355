package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Optional;

/**
 * Runs scalar code at first, and changes to vector code once the solve has proved long. The vector loops are very slow
 * until the JIT compiler has compiled them, so a short solve is faster without them. The change comes after a number of
 * entries and not of seconds, so the same input still gives the same bits.
 */
final class ColdStart implements Engine {
    /** Scalar code visits about this many entries while the vector loops would be compiled (benchmarks/run peers). */
    static final double ENTRIES = 5e7;

    private final Instance instance;
    private final int threads;
    private Engine engine;
    private double entriesLeft = ENTRIES;

    ColdStart(Instance instance, int threads) {
        this.instance = instance;
        this.threads = threads;
        engine = CpuProvider.scalar(instance, threads);
    }

    @Override
    public String name() {
        return entriesLeft < 0 ? engine.name() : engine.name().replace(")", "; too short a solve for vector code)");
    }

    @Override
    public boolean hasSingle() {
        return engine.hasSingle();
    }

    @Override
    public void recompute(Iterate iterate) {
        advance(1);
        engine.recompute(iterate);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        if (advance((double) count / instance.shape()[k])) {
            engine.recompute(iterate);
        }
        engine.recompute(iterate, k, points, count);
    }

    @Override
    public void balance(Iterate iterate, int k) {
        advance(1);
        engine.balance(iterate, k);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        advance(1);
        return engine.relax(iterate, k, damping);
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        if (advance((double) count / instance.shape()[k])) {
            engine.recompute(iterate);
        }
        engine.project(iterate, k, batch, count);
    }

    @Override
    public double evaluate(Iterate iterate) {
        return engine.evaluate(iterate);
    }

    @Override
    public Optional<double[][]> sum(Iterate iterate, Sum sum) {
        return engine.sum(iterate, sum);
    }

    @Override
    public Optional<EntryList> scan(Scan scan) {
        return engine.scan(scan);
    }

    /** Counts some passes, and returns true if that caused the change to a new engine, which holds no state yet. */
    private boolean advance(double passes) {
        if (entriesLeft < 0) {
            return false;
        }
        entriesLeft -= passes * instance.cost().entries() * instance.sharers();
        if (entriesLeft < 0) {
            engine.close();
            engine = CpuProvider.vector(instance, threads);
        }
        return entriesLeft < 0;
    }

    @Override
    public Optional<Contractor> contractor(Layout layout) {
        return engine.contractor(layout);
    }

    @Override
    public void close() {
        engine.close();
    }
}
