package dev.greenkhorn.internal.engine;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Device;
import dev.greenkhorn.Message;
import dev.greenkhorn.TimedTraffic;
import java.io.Serializable;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Solves between pairs of some measures, in a form that can be sent to another process. */
public interface PairJobs extends Serializable {
    /** How one solve ended. */
    sealed interface Found extends Serializable {}

    /**
     * The solve ran, and may or may not have converged.
     *
     * @param value the dual of its KL objective, less η times the product of the totals; or its transport cost, in a
     *     table of those
     * @param traffic null if it used no device
     */
    record Solved(double value, Stop stop, double error, long iterations, double passes, String engine,
            @Nullable TimedTraffic traffic, List<Decision> decisions) implements Found {}

    /** The pair was refused, for this reason. */
    record Failed(Message reason) implements Found {}

    /** The job was cancelled, or ran out of time, before the solve began. */
    record Skipped() implements Found {}

    /** Runs many solves side by side, on this machine or on a cluster. */
    interface Runner extends AutoCloseable {
        /** How many to hand over in one call, so that all its cores stay busy. */
        int pairsAtOnce();

        /** The results, in the pairs' order. */
        List<Found> run(List<int[]> pairs);

        /** Describes this runner for a report, given the engine that one of its solves ran on. */
        String name(String engine);

        @Override
        void close();
    }

    /** Solves measure i against measure j, which may be itself. */
    Found solve(int i, int j, Device device, int threads, BooleanSupplier cancelled);
}
