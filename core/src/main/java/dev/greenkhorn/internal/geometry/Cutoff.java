package dev.greenkhorn.internal.geometry;

import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Lets any long loop, in any layer, be abandoned when its job is out of time. The job sets a guard for its thread, and
 * the loop calls {@link #check} every few milliseconds. With no guard, nothing is ever abandoned.
 */
public final class Cutoff {
    private static final ThreadLocal<Runnable> GUARD = ThreadLocal.withInitial(() -> () -> { });

    private Cutoff() {}

    /** Runs this thread's guard, which throws if the work must be abandoned. The loop's results are then not valid. */
    public static void check() {
        GUARD.get().run();
    }

    /** This thread's guard. */
    public static Runnable guard() {
        return GUARD.get();
    }

    /** Replaces this thread's guard. Where the work is one block, use {@link #under}. */
    public static void setGuard(Runnable guard) {
        GUARD.set(guard);
    }

    /** Does some work under a guard, which any thread may run. */
    public static <T> T under(Runnable guard, Supplier<T> work) {
        Runnable outer = GUARD.get();
        GUARD.set(guard);
        try {
            return work.get();
        } finally {
            GUARD.set(outer);
        }
    }

    /** Runs tasks side by side under this thread's guard. If one throws, so does this, once all have ended. */
    public static void inParallel(int count, IntConsumer task) {
        Runnable guard = GUARD.get();
        AtomicReference<RuntimeException> thrown = new AtomicReference<>();
        ForkJoinTask.invokeAll(IntStream.range(0, count).mapToObj(number -> ForkJoinTask.adapt(() -> {
            under(guard, () -> {
                try {
                    task.accept(number);
                } catch (RuntimeException e) {
                    thrown.compareAndSet(null, e);
                }
                return number;
            });
        })).toList());
        RuntimeException first = thrown.get();
        if (first != null) {
            throw first;
        }
    }
}
