package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Over varied problems, auto converges wherever greedy does, to its value, in at most 1.5 times its passes. */
class AutoSweepTest {
    private static final int PROBLEMS = Integer.getInteger("sweep.problems", 240);
    /** Greedy is given up on here, and auto must then have needed fewer passes still. */
    private static final double MOST_PASSES = 8000;

    static IntStream seeds() {
        return IntStream.range(0, PROBLEMS);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void autoKeepsUpWithGreedy(int seed) {
        Problem problem = draw(seed);
        Subject cpu = seed % 2 == 0 ? Subject.vector() : Subject.scalar();
        Solution auto = cpu.solve(problem, Options.defaults().withMaxIterations(100_000));
        double[] passes = {0};
        Solution greedy = cpu.solve(problem, Options.defaults().withMethod(Method.GREEDY)
                .withListener(p -> passes[0] = p.passes()).withCancellation(() -> passes[0] > MOST_PASSES));

        assertThat(auto.converged()).isTrue();
        assertThat(auto.passes()).isLessThanOrEqualTo(1.5 * greedy.passes());
        if (greedy.converged()) {
            // Each is within 1e-6 of each marginal, and a unit of mass moves for at most the largest cost.
            double slack = 2 * problem.marginals().size() * 1e-6 * largestCost(problem);
            assertThat(auto.transportCost()).isCloseTo(greedy.transportCost(), within(slack));
            assertThat(auto.objective()).isCloseTo(greedy.objective(), within(slack));
        }
    }

    /** Outliers, repeated points, clusters, nearly equal clouds, uneven weights and lopsided sizes. */
    static Problem draw(int seed) {
        SplittableRandom seeds = new SplittableRandom(seed);
        Random random = new Random(seeds.nextLong());
        int m = random.nextInt(3) > 0 ? 2 : 3 + random.nextInt(3);
        int dimension = new int[] {1, 2, 3, 10}[random.nextInt(4)];
        int kind = random.nextInt(7);
        boolean uneven = random.nextBoolean();
        List<Measure> measures = new ArrayList<>();
        for (int k = 0; k < m; k++) {
            int size = 2 + random.nextInt(new int[] {100, 20, 9, 6}[m - 2]);
            size = kind == 1 ? k == 1 ? 5 * size : 1 + random.nextInt(4) : size;
            double[][] points = Problems.points(random, size, dimension);
            for (int j = 0; j < size; j++) {
                points[j] = kind == 2 ? points[random.nextInt(j / 3 + 1)] : points[j];
                points[j][0] += kind == 3 && j == 0 ? 10 * random.nextGaussian() : 0;
                points[j][0] += kind == 4 ? 4 * random.nextInt(3) : 0;
            }
            double[] weights = random.doubles(size).map(u -> uneven ? Math.exp(-14 * u) : 1).toArray();
            if (kind == 5 && k > 0) {
                weights = measures.get(0).weights();
                points = measures.get(0).points();
                double jitter = random.nextBoolean() ? 0 : 0.01;
                Arrays.stream(points).forEach(point -> point[0] += jitter * random.nextGaussian());
            }
            measures.add(Measure.of(points, weights));
        }
        Metric metric = new Metric[] {Metric.SQEUCLIDEAN, Metric.SQEUCLIDEAN, Metric.EUCLIDEAN, Metric.CITYBLOCK}[
                random.nextInt(4)];
        Problem problem = Problem.of(measures).withMetric(metric).normalized().withEta(1);
        return problem.withEta(Math.pow(10, -4 * random.nextDouble()) * Math.max(1e-3, largestCost(problem)));
    }

    private static double largestCost(Problem problem) {
        Cost cost = PreparedProblem.of(problem, false).fullCost();
        int[] index = new int[cost.shape().length];
        double largest = 0;
        do {
            largest = Math.max(largest, cost.at(index));
        } while (Tuples.next(index, cost.shape()));
        return largest;
    }
}
