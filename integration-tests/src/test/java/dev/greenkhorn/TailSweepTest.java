package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * On clouds with heavy tails, sentinels and light far points, the default method converges to the cost that
 * {@link DenseNewton} finds. {@code -Dtail.problems} lengthens the sweep, and {@code -Dtail.seed} moves it.
 */
class TailSweepTest {
    private static final long FIRST_SEED = Long.getLong("tail.seed", 1_000_000);
    private static final int PROBLEMS = Integer.getInteger("tail.problems", 60);
    /** Ten times the default tolerance, in percent. */
    private static final double PERCENT = 1e-3;

    static LongStream seeds() {
        return LongStream.range(FIRST_SEED, FIRST_SEED + PROBLEMS);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void convergesToTheRightCost(long seed) {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        int marginals = random.nextInt(4) == 0 ? 3 : 2;
        boolean heavy = random.nextBoolean();
        double[][][] clouds = new double[marginals][][];
        double[][] weights = new double[marginals][];
        for (int k = 0; k < marginals; k++) {
            clouds[k] = new double[3 + random.nextInt(marginals == 2 ? 25 : 6)][2];
            for (double[] point : clouds[k]) {
                Arrays.setAll(point, d -> random.nextGaussian() / (heavy ? random.nextGaussian() : 1));
            }
            weights[k] = random.doubles(clouds[k].length, 0.2, 1).toArray();
        }
        int spoiled = random.nextInt(marginals);
        int outlier = random.nextInt(clouds[spoiled].length);
        int kind = random.nextInt(heavy ? 4 : 3);
        if (kind < 3) {
            double far = kind == 0 ? Math.pow(10, 2 + 4 * random.nextDouble()) : kind == 1 ? 9999999 : -999999;
            clouds[spoiled][outlier][random.nextInt(2)] = far;
            // A light point adds about as much to the cost as all the rest, or else dominates it.
            weights[spoiled][outlier] = kind == 0 ? 100 / far / far : Math.pow(10, -6 * random.nextDouble());
        }
        for (double[] own : weights) {
            double total = Arrays.stream(own).sum();
            Arrays.setAll(own, j -> own[j] / total);
        }
        ToDoubleFunction<int[]> cost = index -> squaredDistances(clouds, index);
        boolean table = random.nextInt(3) == 0;
        double eta = 0.1 + random.nextDouble();
        Measure[] measures = IntStream.range(0, marginals).mapToObj(k -> table ? Measure.ofWeights(weights[k])
                : Measure.of(clouds[k], weights[k])).toArray(Measure[]::new);
        int[] shape = Arrays.stream(weights).mapToInt(own -> own.length).toArray();
        Problem problem = table ? Problem.of(CostTensor.of(shape, cost::applyAsDouble), measures)
                : Problem.of(measures);

        Solution solution = Greenkhorn.solve(problem.withEta(eta), Options.defaults().withDevice(Device.CPU));

        String traits = "seed " + seed + ", kind " + kind + " in " + spoiled + " of " + Arrays.toString(shape)
                + (table ? ", table" : "") + (heavy ? ", heavy" : "") + ", " + solution;
        assertThat(solution.converged()).as(traits).isTrue();
        assertThat(solution.transportCost()).as(traits)
                .isCloseTo(DenseNewton.transportCost(weights, cost, eta), withinPercentage(PERCENT));
    }

    private static double squaredDistances(double[][][] clouds, int[] index) {
        double sum = 0;
        for (int k = 0; k < clouds.length; k++) {
            for (int l = 0; l < k; l++) {
                for (int d = 0; d < clouds[k][0].length; d++) {
                    sum += Math.pow(clouds[k][index[k]][d] - clouds[l][index[l]][d], 2);
                }
            }
        }
        return sum;
    }
}
