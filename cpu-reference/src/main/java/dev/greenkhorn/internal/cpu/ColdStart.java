package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;

/**
 * Runs scalar code until a solve has proved long enough to repay compiling the vector loops, which crawl until then.
 * It counts entries and not seconds, so the same input still gives the same bits.
 */
final class ColdStart implements Engine {
    /** Scalar code visits about this many entries while the vector loops would be compiled (benchmarks/run peers). */
    static final double ENTRIES = 5e7;

    private final Instance instance;
    private final int threads;
    private Engine engine;
    private double left = ENTRIES;

    ColdStart(Instance instance, int threads) {
        this.instance = instance;
        this.threads = threads;
        engine = CpuProvider.scalar(instance, threads);
    }

    @Override
    public String name() {
        return left < 0 ? engine.name() : engine.name().replace(")", "; too short a solve for vector code)");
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

    /** Returns whether the engine is a new one, which has yet to load the iterate. */
    private boolean advance(double passes) {
        if (left < 0) {
            return false;
        }
        left -= passes * instance.cost().entries() * instance.sharers();
        if (left < 0) {
            engine.close();
            engine = CpuProvider.vector(instance, threads);
        }
        return left < 0;
    }

    @Override
    public void close() {
        engine.close();
    }
}
