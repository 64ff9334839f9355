package dev.greenkhorn.internal.spark;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.PairJobs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.broadcast.Broadcast;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whole solves on the executors. The measures are broadcast once, and each task takes some pairs. */
final class SparkPairJobs implements PairJobs.Runner {
    private static final Logger LOG = LoggerFactory.getLogger(SparkPairJobs.class);
    /** Solves differ in length, so each core gets several tasks. */
    private static final int TASKS_A_CORE = 4;
    private static final int PAIRS_A_TASK = 64;
    /** A job may last long, so it keeps tasks for the executors that arrive while it runs. */
    private static final int FEWEST_CLUSTER_TASKS = 512;

    /** What an executor does with its pairs. */
    private record Task(Broadcast<byte[]> jobs) implements FlatMapFunction<Iterator<int[]>, byte[]> {
        @Override
        public Iterator<byte[]> call(Iterator<int[]> pairs) {
            PairJobs all = Serialization.readOnce(jobs.value(), PairJobs.class);
            List<byte[]> found = new ArrayList<>();
            pairs.forEachRemaining(pair -> found.add(Serialization.of(all.solve(pair[0], pair[1], Device.AUTO, 1,
                    () -> false))));
            return found.iterator();
        }
    }

    private final Cluster cluster;
    private final BooleanSupplier overdue;
    private final Broadcast<byte[]> jobs;
    private boolean hasResults;

    private SparkPairJobs(PairJobs jobs, BooleanSupplier overdue) {
        cluster = new Cluster(overdue);
        this.overdue = overdue;
        this.jobs = cluster.context().broadcast(Serialization.of(jobs));
    }

    static PairJobs.Runner open(PairJobs jobs, BooleanSupplier overdue) {
        return Sessions.call(() -> new SparkPairJobs(jobs, overdue));
    }

    @Override
    public int pairsAtOnce() {
        return PAIRS_A_TASK * TASKS_A_CORE * cluster.slots();
    }

    @Override
    public List<PairJobs.Found> run(List<int[]> pairs) {
        int tasks = Math.min(pairs.size(),
                Math.max(TASKS_A_CORE * cluster.slots(), cluster.context().isLocal() ? 1 : FEWEST_CLUSTER_TASKS));
        try {
            List<byte[]> found = Sessions.call(() -> cluster.collect(
                    cluster.context().parallelize(new ArrayList<>(pairs), tasks).mapPartitions(new Task(jobs))));
            hasResults = true;
            return found.stream().map(bytes -> Serialization.read(bytes, PairJobs.Found.class)).toList();
        } catch (DeviceUnavailableException e) {
            if (!hasResults || !overdue.getAsBoolean()) {
                throw e;
            }
            // The job is over in any case, and the pairs that have been solved are its result so far.
            LOG.warn(e.getMessage());
            return Collections.nCopies(pairs.size(), new PairJobs.Skipped());
        }
    }

    @Override
    public String name(String engine) {
        return "spark (" + cluster.context().master() + ", on " + engine + ")";
    }

    @Override
    public void close() {
        if (!cluster.isStopped()) {
            jobs.destroy();
        }
    }
}
