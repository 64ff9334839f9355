package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Problems at a small η whose optimum is near a closed form: a mass that underflows, and many clouds on a line. */
class SharpLimitsTest {
    private static final Options ON_CPU = Options.defaults().withDevice(Device.CPU).withMaxIterations(1000);

    private static double[][] normal(Random random, int size, int dimension, double centre) {
        return IntStream.range(0, size).mapToObj(i -> random.doubles(dimension).map(u -> centre + random.nextGaussian())
                .toArray()).toArray(double[][]::new);
    }

    /** Nothing moves, so each marginal pays ρ·KL(0‖a) = ρ, and the entropy adds η. */
    @ParameterizedTest
    @CsvSource({"2, 1000, 10, 1e-4", "2, 100, 1, 1e-3", "2, 30, 0.1, 1e-4", "3, 300, 10, 1e-2", "2, 1e4, 100, 1e-3"})
    void aMassThatUnderflowsConverges(int marginals, double distance, double rho, double eta) {
        Random random = new Random(7);
        Solution solution = Greenkhorn.solve(Problem.of(IntStream.range(0, marginals)
                .mapToObj(k -> Measure.uniform(normal(random, 30, 2, k * distance))).toList())
                .withUnbalanced(rho).withEta(eta), ON_CPU);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.mass()).isZero();
        assertThat(solution.klObjective()).isCloseTo(marginals * rho + eta, within(1e-9 * rho));
    }

    /** Between two single points of weight 1, η·v = −ρ·log(mass) = ρ·C/(2ρ + η). */
    @ParameterizedTest
    @CsvSource({"3, 1, 1e-3", "1000, 10, 1e-4"})
    void thePotentialsOfAVanishingMassAreRight(double distance, double rho, double eta) {
        Solution solution = Greenkhorn.solve(Problem.of(Measure.uniform(new double[][] {{0}}),
                Measure.uniform(new double[][] {{distance}})).withUnbalanced(rho).withEta(eta), ON_CPU);
        double expected = rho * distance * distance / (2 * rho + eta);
        assertThat(solution.converged()).isTrue();
        assertThat(eta * solution.potentials().get(1)[0]).isCloseTo(expected, within(1e-5 * rho));
    }

    /** The exact optimum joins equal ranks. Its entropy is (m − 1)·log n, which bounds what η adds to the cost. */
    @ParameterizedTest
    @CsvSource({"10, 40, 1e-2", "6, 30, 1e-3"})
    void manyCloudsOnALineConverge(int marginals, int size, double eta) {
        Random random = new Random(11);
        List<double[][]> clouds = IntStream.range(0, marginals).mapToObj(k -> normal(random, size, 1, 0)).toList();
        double[][] sorted = clouds.stream().map(cloud -> Arrays.stream(cloud).mapToDouble(x -> x[0]).sorted().toArray())
                .toArray(double[][]::new);
        double exact = 0;
        for (int k = 0; k < marginals; k++) {
            for (int l = 0; l < k; l++) {
                for (int j = 0; j < size; j++) {
                    exact += Math.pow(sorted[k][j] - sorted[l][j], 2) / size;
                }
            }
        }
        Solution solution =
                Greenkhorn.solve(Problem.of(clouds.stream().map(Measure::uniform).toList()).withEta(eta), ON_CPU);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isBetween(exact * (1 - 1e-5),
                exact + eta * (marginals - 1) * Math.log(size));
        assertThat(solution.klObjective()).isBetween(exact,
                exact * (1 + 1e-5) + eta * (marginals - 1) * Math.log(size));
    }
}
