package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Clouds large and steep enough for auto to reorder their points and skip tiles. The oracle does neither. */
class SkippedTilesTest {
    @ParameterizedTest
    @CsvSource({"1, 1e-4, 0", "2, 5e-4, 0", "2, 1e-3, 12", "3, 1e-3, 3"})
    void theOracleFindsTheSameMarginalsAndCost(int dimension, double eta, double unevenness) {
        Random random = new Random(dimension);
        List<Measure> measures = new ArrayList<>();
        for (int size : new int[] {1100, 1025}) {
            double[] weights = random.doubles(size).map(u -> u < 0.05 ? 0 : Math.exp(-unevenness * u)).toArray();
            measures.add(Measure.of(Problems.points(random, size, dimension), weights));
        }
        Problem problem = Problem.of(measures).normalized().withEta(eta);
        for (long steps : new long[] {1, 12, Long.MAX_VALUE}) {
            Solution found = Subject.vector().solve(problem, Options.defaults().withMaxIterations(steps));
            Solution oracle = Subject.ORACLE.solve(problem, Options.defaults().withMethod(Method.CYCLIC)
                    .withWarmStart(found.potentials()).withMaxIterations(0));
            assertThat(found.converged()).isEqualTo(steps == Long.MAX_VALUE);
            assertThat(found.transportCost()).isCloseTo(oracle.transportCost(), withinPercentage(1e-7));
            for (int k = 0; k < 2; k++) {
                double[] expected = oracle.marginal(k);
                double[] marginal = found.marginal(k);
                for (int j = 0; j < expected.length; j++) {
                    assertThat(marginal[j]).isCloseTo(expected[j], within(1e-10 * expected[j] + 1e-300));
                }
            }
            Plan.Entry top = oracle.plan().top(1).get(0);
            assertThat(found.plan().at(top.index().get(0), top.index().get(1)))
                    .isCloseTo(top.mass(), withinPercentage(1e-7));
        }
    }
}
