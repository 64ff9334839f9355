package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.PairJobs;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.BooleanSupplier;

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

    @Override
    public int pairsAtOnce() {
        return PAIRS_A_THREAD * options.threads();
    }

    @Override
    public List<PairJobs.Found> run(List<int[]> pairs) {
        int threads = Math.max(1, options.threads() / pairs.size());
        return pairs.stream().map(pair -> pool.submit(() -> jobs.solve(pair[0], pair[1], options.device(), threads,
                cancelled)))
                .toList().stream().map(ForkJoinTask::join).toList();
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
