package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;

/** {@code benchmarks/run queries}: the warm time of each query on a plan, as a share of the time of its solve. */
public final class TimedQueries {
    private static final int POINTS = 10_000;
    private static final int[] DIMENSIONS = {4, 30};
    private static final double SECONDS = 1;
    private static final int COLUMNS = 16;
    private static final int ENTRIES = 100_000;

    private TimedQueries() {}

    /** Takes the points of each cloud, a metric, and dimensions. All may be left out from the end. */
    public static void main(String[] args) {
        int points = args.length > 0 ? Integer.parseInt(args[0]) : POINTS;
        Metric metric = args.length > 1 ? Metric.valueOf(args[1].toUpperCase(Locale.ROOT)) : Metric.SQEUCLIDEAN;
        int[] dimensions = args.length > 2 ? Arrays.stream(args).skip(2).mapToInt(Integer::parseInt).toArray()
                : DIMENSIONS;
        for (int dimension : dimensions) {
            measure(Problem.of(gaussian(1, points, dimension), gaussian(2, points, dimension)).withMetric(metric));
        }
    }

    private static void measure(Problem problem) {
        Timing<Solution> solve =
                Timing.warm(() -> Greenkhorn.solve(problem, Options.defaults().withDevice(Device.CPU)), SECONDS);
        Solution solution = solve.result();
        Plan plan = solution.plan();
        int points = plan.shape()[1];
        double[] vector = new Random(3).doubles(points).toArray();
        double[][] matrix = gaussian(4, points, COLUMNS).points();
        Map<String, Supplier<Object>> queries = new LinkedHashMap<>();
        queries.put("map", () -> plan.barycentricMap(0, 1));
        queries.put("gradient", () -> solution.pointGradient(0));
        queries.put("apply", () -> plan.apply(0, 1, vector));
        queries.put("partners", () -> plan.bestPartners(0, 1));
        queries.put("apply, " + COLUMNS + " columns", () -> plan.apply(0, 1, matrix));
        queries.put("top " + ENTRIES, () -> plan.top(ENTRIES));
        System.out.printf(Locale.ROOT, "%d x %d points, d = %d, eta = %s: the solve takes %.3f s and %.0f passes%n",
                points, points, problem.marginals().get(0).dimension(), solution.eta(), solve.seconds(),
                solution.passes());
        queries.forEach((name, query) -> {
            double seconds = Timing.warm(query, SECONDS / 2).seconds();
            System.out.printf(Locale.ROOT, "  %-18s %7.3f s  %5.2f of the solve%n", name, seconds,
                    seconds / solve.seconds());
        });
    }

    private static Measure gaussian(long seed, int points, int dimension) {
        Random random = new Random(seed);
        double[][] cloud = new double[points][dimension];
        Arrays.stream(cloud).forEach(point -> Arrays.setAll(point, d -> random.nextGaussian()));
        return Measure.uniform(cloud);
    }
}
