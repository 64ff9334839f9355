package dev.greenkhorn.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Exact transport on a line. Potentials with f ⊕ g ≤ C whose value is the plan's cost prove it optimal. */
class ExactLineTest {
    @ParameterizedTest
    @CsvSource({"1, sorting", "1.5, sorting", "2, sorting", "3, sorting", "0.5, network simplex"})
    void thePotentialsProveTheOptimum(double power, String method) {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 20; trial++) {
            Measure x = drawn(random);
            Measure y = drawn(random);
            Solution solution = Greenkhorn.solve(Problem.of(x, y).withEta(0)
                    .withPointCost(PointCost.of(Metric.EUCLIDEAN).withPower(power)));
            double[] f = solution.potentials().get(0);
            double[] g = solution.potentials().get(1);
            double[][] from = x.points();
            double[][] to = y.points();
            double[] a = x.weights();
            double[] b = y.weights();
            // Each potential is the greatest that is allowed, also at a point of weight 0.
            for (int i = 0; i < f.length; i++) {
                double place = from[i][0];
                assertThat(f[i]).isCloseTo(IntStream.range(0, g.length).filter(j -> b[j] > 0)
                        .mapToDouble(j -> Math.pow(Math.abs(place - to[j][0]), power) - g[j]).min().orElseThrow(),
                        within(1e-11));
            }
            assertThat(solution.engine()).contains(method);
            assertThat(solution.converged()).isTrue();
            assertThat(dot(a, f) + dot(b, g)).isCloseTo(solution.transportCost(), within(1e-11));
        }
    }

    @Test
    void takesLinesThatAreTooLongToScan() {
        int count = 1_500_000;
        double[][] x = IntStream.range(0, count).mapToObj(i -> new double[] {i}).toArray(double[][]::new);
        double[][] y = IntStream.range(0, count).mapToObj(i -> new double[] {count + 2 - i}).toArray(double[][]::new);
        Solution solution = Greenkhorn.solve(Problem.of(Measure.uniform(x), Measure.uniform(y)).withEta(0));
        assertThat(solution.converged()).isTrue();
        assertThat(solution.lowerBound().orElseThrow()).isCloseTo(9, within(1e-11));
        assertThat(solution.upperBound().orElseThrow()).isCloseTo(9, within(1e-11));
    }

    /** Points of either sign that often tie, with uneven weights of which some are 0. */
    private static Measure drawn(SplittableRandom random) {
        int count = 1 + random.nextInt(60);
        double[] weights = random.ints(count, 0, 4).asDoubleStream().toArray();
        weights[0]++;
        double total = Arrays.stream(weights).sum();
        return Measure.of(random.ints(count, -20, 20).mapToObj(c -> new double[] {c / 7.0}).toArray(double[][]::new),
                Arrays.stream(weights).map(weight -> weight / total).toArray());
    }

    private static double dot(double[] weights, double[] values) {
        return IntStream.range(0, weights.length).mapToDouble(i -> weights[i] * values[i]).sum();
    }
}
