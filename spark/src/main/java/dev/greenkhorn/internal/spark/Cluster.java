package dev.greenkhorn.internal.spark;

import java.util.List;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/** One solve's view of Spark, whose executors may come and go. */
final class Cluster {
    /** Dynamic allocation adds executors only while tasks are queued, so each core is offered this many. */
    private static final int DYNAMIC_TASKS_A_CORE = 2;

    private final JavaSparkContext context;
    private final SparkConf conf;
    private final BooleanSupplier overdue;
    private int mostSlots = 1;

    /** Starts Spark if need be. {@code overdue} says when to give up waiting for it, or for executors. */
    Cluster(BooleanSupplier overdue) {
        context = Sessions.context(overdue);
        conf = context.getConf();
        this.overdue = overdue;
    }

    JavaSparkContext context() {
        return context;
    }

    boolean isStopped() {
        return context.sc().isStopped();
    }

    /** The executors that have registered and are alive. Spark lists the driver among them. */
    int executors() {
        return context.isLocal() ? 1 : Math.max(0, context.sc().statusTracker().getExecutorInfos().length - 1);
    }

    /**
     * How many tasks should be offered at once. It rises as executors arrive. It never falls, so that losing an
     * executor does not change how the sums are cut, and with that how they round.
     */
    int slots() {
        int slots = context.defaultParallelism();
        if (!conf.contains("spark.default.parallelism")) {
            boolean dynamic = !context.isLocal() && conf.getBoolean("spark.dynamicAllocation.enabled", false);
            slots = (int) (slots / conf.getDouble("spark.task.cpus", 1));
            slots *= dynamic ? DYNAMIC_TASKS_A_CORE : 1;
        }
        mostSlots = Math.max(mostSlots, slots);
        return mostSlots;
    }

    /** The most bytes that a job may return, which may be +∞. */
    double resultLimit() {
        long limit = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
        return limit > 0 ? (double) limit : Double.POSITIVE_INFINITY;
    }

    /** Runs a job. It is submitted even with no executor, since dynamic allocation asks for none before that. */
    List<byte[]> collect(JavaRDD<byte[]> results) throws Exception {
        Future<List<byte[]>> job = results.collectAsync();
        try {
            return Waiting.until(job, () -> executors() == 0, overdue, () -> Advice.noExecutor(conf));
        } finally {
            if (!job.isDone()) {
                job.cancel(true);
            }
        }
    }
}
