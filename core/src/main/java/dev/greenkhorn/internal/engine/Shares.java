package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Cuts a range into one share for each thread. The shares depend only on the counts, so results are repeatable. */
public final class Shares {
    /** The work on one share. */
    public interface Work {
        /** Takes the share's number, and its part of the range. */
        void run(int share, int from, int to);
    }

    private Shares() {}

    /** Runs the work on the common pool, in shares of at least {@code least} items, and returns how many there were. */
    public static int run(int threads, int from, int to, int least, Work work) {
        int count = Math.max(1, Math.min(threads, (to - from) / Math.max(1, least)));
        if (count == 1) {
            work.run(0, from, to);
            return 1;
        }
        long length = to - (long) from;
        Cutoff.inParallel(count, share ->
                work.run(share, from + (int) (length * share / count), from + (int) (length * (share + 1) / count)));
        return count;
    }

    /** Runs a task for each number below the count. A thread takes the next number when it is free. */
    public static void forEach(int threads, int count, IntConsumer task) {
        AtomicInteger next = new AtomicInteger();
        run(threads, 0, count, 1, (share, from, to) -> {
            for (int number = next.getAndIncrement(); number < count; number = next.getAndIncrement()) {
                Cutoff.check();
                task.accept(number);
            }
        });
    }
}
