package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.PairJobs;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Whole solves side by side on this machine. Each has one thread, unless there are fewer solves than threads. */
public final class LocalJobs implements PairJobs.Runner {
    private static final int PAIRS_A_THREAD = 64;

    private final PairJobs jobs;
    private final Options options;
    private final BooleanSupplier cancelled;
    private final ForkJoinPool pool;

    /** On the options' device and threads. */
    public LocalJobs(PairJobs jobs, Options options, BooleanSupplier cancelled) {
        this.jobs = jobs;
        this.options = options;
        this.cancelled = cancelled;
        pool = new ForkJoinPool(options.threads());
    }

    /** The threads that each of so many solves may use. */
    public static int threadsEach(int threads, int count) {
        return Math.max(1, threads / Math.max(1, count));
    }

    /**
     * Runs a job for each number below the count. If one throws, no more are begun, and this throws the same.
     *
     * @param noticeInterrupt runs on the calling thread if that is interrupted, while it is marked so. It is not
     *     marked while it waits, so the jobs cannot see the mark for themselves.
     */
    public static <T> List<T> run(int threads, int count, Runnable noticeInterrupt, IntFunction<T> job) {
        if (Math.min(threads, count) <= 1) {
            return IntStream.range(0, count).mapToObj(job).toList();
        }
        ForkJoinPool own = new ForkJoinPool(threads);
        try {
            return run(own, count, noticeInterrupt, job);
        } finally {
            own.shutdown();
        }
    }

    private static <T> List<T> run(ForkJoinPool pool, int count, Runnable noticeInterrupt, IntFunction<T> job) {
        AtomicReferenceArray<T> results = new AtomicReferenceArray<>(count);
        AtomicReference<Throwable> thrown = new AtomicReference<>();
        AtomicInteger next = new AtomicInteger();
        int workers = Math.min(pool.getParallelism(), count);
        CountDownLatch ended = new CountDownLatch(workers);
        for (int worker = 0; worker < workers; worker++) {
            pool.execute(() -> {
                try {
                    for (int n = next.getAndIncrement(); n < count && thrown.get() == null;
                            n = next.getAndIncrement()) {
                        results.set(n, job.apply(n));
                    }
                } catch (RuntimeException | Error e) {
                    thrown.compareAndSet(null, e);
                } finally {
                    ended.countDown();
                }
            });
        }
        await(ended, noticeInterrupt);
        if (thrown.get() instanceof Error error) {
            throw error;
        } else if (thrown.get() instanceof RuntimeException exception) {
            throw exception;
        }
        return IntStream.range(0, count).mapToObj(results::get).toList();
    }

    private static void await(CountDownLatch ended, Runnable noticeInterrupt) {
        boolean interrupted = false;
        while (ended.getCount() > 0) {
            try {
                ended.await();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                noticeInterrupt.run();
                interrupted = Thread.interrupted();
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public int pairsAtOnce() {
        return PAIRS_A_THREAD * options.threads();
    }

    @Override
    public List<PairJobs.Found> run(List<int[]> pairs) {
        int threads = threadsEach(options.threads(), pairs.size());
        AtomicBoolean noticed = new AtomicBoolean();
        BooleanSupplier stopped = () -> noticed.get() || cancelled.getAsBoolean();
        return run(pool, pairs.size(), () -> noticed.set(stopped.getAsBoolean()),
                n -> jobs.solve(pairs.get(n)[0], pairs.get(n)[1], options.device(), threads, stopped));
    }

    @Override
    public String name(String engine) {
        return engine + ", " + options.threads() + " at a time";
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
