package dev.greenkhorn;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Spark in local mode beside the CPU engine, and the cost of a step. {@code benchmarks/run spark} runs it. */
final class SparkBenchmark {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);
    private static final Options SPARK = Options.defaults().withDevice(Device.of("spark"));

    private SparkBenchmark() {}

    public static void main(String[] args) throws Exception {
        int size = args.length > 0 ? Integer.parseInt(args[0]) : 40_000;
        for (Options options : List.of(CPU, SPARK)) {
            Greenkhorn.solve(problem(6000), options);
        }
        Solution cpu = Greenkhorn.solve(problem(size), CPU);
        SparkContext context = SparkContext.getOrCreate();
        AtomicLong broadcast = new AtomicLong();
        AtomicLong results = new AtomicLong();
        context.addSparkListener(new SparkListener() {
            @Override
            public void onTaskEnd(SparkListenerTaskEnd end) {
                results.addAndGet(end.taskMetrics().resultSize());
            }

            @Override
            public void onBlockUpdated(SparkListenerBlockUpdated update) {
                broadcast.addAndGet(update.blockUpdatedInfo().blockId().isBroadcast() ? update.blockUpdatedInfo()
                        .memSize() : 0);
            }
        });
        Solution spark = Greenkhorn.solve(problem(size), SPARK);
        context.listenerBus().waitUntilEmpty();
        if (!cpu.converged() || !spark.converged() || Math.abs(cpu.transportCost() - spark.transportCost()) > 1e-5) {
            throw new IllegalStateException("they disagree: " + cpu + " and " + spark);
        }
        System.out.printf(Locale.ROOT, "%d x %d: cpu %.1f s in %.0f passes; %s %.1f s in %.0f passes; ratio %.2f%n",
                size,
                size, cpu.seconds(), cpu.passes(), spark.engine(), spark.seconds(), spark.passes(),
                spark.seconds() / cpu.seconds());
        System.out.printf(Locale.ROOT, "bytes a step: %.0f broadcast, with the points' share; %.0f of results%n",
                broadcast.get() / spark.passes(), results.get() / spark.passes());
        System.out.printf(Locale.ROOT, "latency of a step with nothing to sum: %.1f ms%n", latency());
        context.stop();
    }

    /** Uniform clouds in four dimensions, where no latent grid helps, with η at a hundredth of the largest cost. */
    private static Problem problem(int size) {
        Random random = new Random(1);
        return Problem.of(Measure.uniform(Problems.points(random, size, 4)),
                Measure.uniform(Problems.points(random, size, 4))).withEta(0.04);
    }

    /** The median of the later steps. */
    private static double latency() {
        List<Double> times = new ArrayList<>();
        Greenkhorn.solve(problem(20).withEta(1e-5), SPARK.withMethod(Method.CYCLIC).withMaxIterations(400)
                .withListener(progress -> times.add(progress.seconds())));
        return 1e3 * IntStream.range(200, 400).mapToDouble(s -> times.get(s) - times.get(s - 1)).sorted()
                .toArray()[100];
    }
}
