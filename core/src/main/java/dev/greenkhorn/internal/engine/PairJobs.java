package dev.greenkhorn.internal.engine;

import dev.greenkhorn.Device;
import dev.greenkhorn.Solution;
import java.io.Serializable;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Solves between pairs of some measures, in a form that can be sent to another process. */
public interface PairJobs extends Serializable {
    /**
     * How one solve went.
     *
     * @param value the dual of its KL objective, less η times the product of the totals
     * @param fault why it has no value; empty if it has one
     */
    record Found(double value, Solution.Stop stop, double error, long iterations, double passes, String engine,
            String fault) implements Serializable {}

    /** Somewhere to run many of them. */
    interface Runner extends AutoCloseable {
        /** How many to hand over in one call, so that all its cores stay busy. */
        int pairsAtOnce();

        /** The results, in the pairs' order. */
        List<Found> run(List<int[]> pairs);

        /** What ran, given what a solve ran on. */
        String name(String engine);

        @Override
        void close();
    }

    /** Solves measure i against measure j, which may be itself. */
    Found solve(int i, int j, Device device, int threads, BooleanSupplier cancelled);
}
