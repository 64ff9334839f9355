package dev.greenkhorn.internal.spark;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.PairJobs;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.broadcast.Broadcast;

/** Whole solves on the executors. The measures are broadcast once, and each task takes some pairs. */
final class SparkPairJobs implements PairJobs.Runner {
    /** Solves differ in length, so each core gets several tasks. */
    private static final int TASKS_A_CORE = 4;
    private static final int PAIRS_A_TASK = 64;

    /** What an executor does with its pairs. */
    private record Task(Broadcast<byte[]> jobs) implements FlatMapFunction<Iterator<int[]>, byte[]> {
        @Override
        public Iterator<byte[]> call(Iterator<int[]> pairs) {
            PairJobs all = Serialization.read(jobs.value(), PairJobs.class);
            List<byte[]> found = new ArrayList<>();
            pairs.forEachRemaining(pair -> found.add(Serialization.of(all.solve(pair[0], pair[1], Device.AUTO, 1,
                    () -> false))));
            return found.iterator();
        }
    }

    private final JavaSparkContext context;
    private final Broadcast<byte[]> jobs;

    private SparkPairJobs(JavaSparkContext context, PairJobs jobs) {
        this.context = context;
        this.jobs = context.broadcast(Serialization.of(jobs));
    }

    static PairJobs.Runner open(PairJobs jobs) {
        return Sessions.call(() -> new SparkPairJobs(Sessions.context(), jobs));
    }

    @Override
    public int pairsAtOnce() {
        return PAIRS_A_TASK * TASKS_A_CORE * context.defaultParallelism();
    }

    @Override
    public List<PairJobs.Found> run(List<int[]> pairs) {
        int tasks = Math.min(pairs.size(), TASKS_A_CORE * context.defaultParallelism());
        return Sessions.call(() -> context.parallelize(new ArrayList<>(pairs), tasks).mapPartitions(new Task(jobs))
                .collect()).stream().map(bytes -> Serialization.read(bytes, PairJobs.Found.class)).toList();
    }

    @Override
    public String name(String engine) {
        return "spark (" + context.master() + ", on " + engine + ")";
    }

    @Override
    public void close() {
        if (!context.sc().isStopped()) {
            jobs.destroy();
        }
    }
}
