package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.cost.Graph;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * {@code benchmarks/run ceilings}: the most that any card could gain over one core. That is the CPU engine's whole time
 * on one thread, divided by the host's own time under OpenCL.
 */
public final class Ceilings {
    private static final long ALL = Long.MAX_VALUE;
    private static final int WARM_UP_STEPS = 10;
    /** The JVM and the kernels are warmed up on this many times fewer points. */
    private static final int WARM_UP_DIVISOR = 8;
    private static final int QUICK_DIVISOR = 4;
    private static final Options ONE_THREAD = Options.defaults().withThreads(1);

    /** A row is solved for only so many steps, since PoCL is too slow for most whole solves. */
    private record Row(String name, int points, long steps, boolean gradients, IntFunction<Problem> problem) {}

    /** A solve with its queries: their whole time, and the host's own part of it. */
    private record Timed(Solution solution, double seconds, double hostSeconds) {}

    private static final List<Row> ROWS = List.of(
            new Row("gaussian", 12_000, 8, false, n -> clouds(2, n, 50, Random::nextGaussian).withEta(0.3)),
            new Row("gradients", 20_000, 1, true, n -> clouds(2, n, 30, Random::nextGaussian)),
            new Row("colours", 1_000_000, 4, false, n -> Problem.of(cloud(0, n, 3, Random::nextDouble),
                    cloud(1, n, 3, random -> Math.pow(random.nextDouble(), 2)))),
            new Row("three", 1000, 15, false, n -> clouds(3, n, 5, Random::nextGaussian)),
            new Row("cycle", 1000, 3, false, n -> clouds(16, n, 2, Random::nextDouble).withGraph(Graph.cycle())),
            new Row("sharp", 20_000, ALL, false, n -> clouds(2, n, 2, Random::nextDouble).withEta(1e-5)));

    private Ceilings() {}

    /** Takes {@code [--quick] [--whole] [ROW...]}: a quarter of the points, every step, and the rows to run. */
    public static void main(String[] args) {
        List<String> names = new ArrayList<>(List.of(args));
        int divisor = names.remove("--quick") ? QUICK_DIVISOR : 1;
        boolean whole = names.remove("--whole");
        List<String> known = ROWS.stream().map(Row::name).toList();
        if (!known.containsAll(names)) {
            System.err.println("usage: benchmarks/run ceilings [--quick] [--whole] [ROW...]; the rows are " + known);
            System.exit(2);
        }
        System.out.println("| row | points | steps | passes, `cpu` and `opencl` | `cpu` (s) | host under `opencl` (s)"
                + " | ceiling |\n| --- | --- | --- | --- | --- | --- | --- |");
        ROWS.stream().filter(row -> names.isEmpty() || names.contains(row.name()))
                .forEach(row -> measure(row, row.points() / divisor, whole ? ALL : row.steps()));
    }

    private static void measure(Row row, int points, long steps) {
        Options options = ONE_THREAD.withMaxIterations(steps);
        Problem small = row.problem().apply(points / WARM_UP_DIVISOR);
        for (Device device : List.of(Device.OPENCL, Device.CPU)) {
            time(row, small, ONE_THREAD.withDevice(device).withMaxIterations(WARM_UP_STEPS));
        }
        Problem problem = row.problem().apply(points);
        Timed device = time(row, problem, options.withDevice(Device.OPENCL));
        boolean whole = device.solution().converged();
        Timed cpu = time(row, problem, options.withDevice(Device.CPU));
        System.out.printf(Locale.ROOT, "| %s | %d | %s | %.0f, %.0f | %.2f | %.3f | %.1f |%n", row.name(), points,
                whole ? "all" : "first " + steps, cpu.solution().passes(), device.solution().passes(), cpu.seconds(),
                device.hostSeconds(), cpu.seconds() / device.hostSeconds());
    }

    /** A query reports no traffic, so the host's part of it is the processor time of the one thread that runs it. */
    private static Timed time(Row row, Problem problem, Options options) {
        System.gc();
        long start = System.nanoTime();
        Solution solution = Greenkhorn.solve(problem, options);
        TimedTraffic traffic = solution.timedTraffic().orElse(TimedTraffic.NONE);
        double host = (System.nanoTime() - start) / 1e9 - traffic.waitSeconds() - traffic.compileSeconds();
        long queriesStart = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        if (row.gradients()) {
            solution.pointGradient(0);
            solution.pointGradient(1);
        }
        double queries = (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - queriesStart) / 1e9;
        return new Timed(solution, (System.nanoTime() - start) / 1e9, host + queries);
    }

    private static Problem clouds(int count, int points, int dimension, ToDoubleFunction<Random> draw) {
        return Problem.of(IntStream.range(0, count).mapToObj(k -> cloud(k, points, dimension, draw)).toList());
    }

    private static Measure cloud(long seed, int points, int dimension, ToDoubleFunction<Random> draw) {
        Random random = new Random(seed);
        double[][] cloud = new double[points][dimension];
        Arrays.stream(cloud).forEach(point -> Arrays.setAll(point, d -> draw.applyAsDouble(random)));
        return Measure.uniform(cloud);
    }
}
