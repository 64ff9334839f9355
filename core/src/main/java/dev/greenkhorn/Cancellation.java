package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Abandonment;
import java.util.concurrent.CancellationException;

/**
 * Lets another thread abandon whatever this one is computing, for a caller who no longer wants the answer.
 *
 * <p>It covers every call that the opening thread makes until {@link #close}, queries on a plan included. Unlike
 * {@link Options#withCancellation}, it leaves a solve no time to measure its plan. After {@link #cancel}, a call soon
 * throws {@link CancellationException}, or returns a result that stopped as {@link Solution.Stop#CANCELLED}. A short
 * call may still finish. Earlier solutions and their plans stay valid.
 */
public final class Cancellation implements AutoCloseable {
    private final Abandonment abandonment = Abandonment.open();

    private Cancellation() {}

    /**
     * Starts to cover the calls of the current thread.
     *
     * @return the cancellation, which the same thread must close
     */
    public static Cancellation open() {
        return new Cancellation();
    }

    /** Abandons the running call, and every later one until {@link #close}. Any thread may call it; none waits. */
    public void cancel() {
        abandonment.request();
    }

    /**
     * Stops covering the thread's calls.
     *
     * @throws IllegalStateException if this is not the innermost open cancellation of the current thread
     */
    @Override
    public void close() {
        abandonment.close();
    }
}
