package dev.greenkhorn.internal.reference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The oracle against closed forms, since every other engine is tested against it. */
class ReferenceEngineTest {
    private static final double[][] EDGE = {{0, 1}, {1, 0}};

    /** The optimal 2 × 2 plan has π₀₀π₁₁ = K·π₀₁π₁₀ with K = e^(2/η), which is a quadratic equation in π₀₀. */
    @ParameterizedTest
    @CsvSource({"0.3, 0.6, 1", "0.5, 0.5, 0.7", "0.9, 0.2, 0.4"})
    void convergesToTheRootOfTheQuadratic(double a, double b, double eta) {
        Engine oracle = onLine(new double[][][] {{{0, 1}}, {{0, 1}}}, EDGE, new double[][] {{a, 1 - a}, {b, 1 - b}});
        Iterate iterate = new Iterate(new int[] {2, 2}, eta);
        for (int step = 0; step < 400; step++) {
            oracle.balance(iterate, step % 2);
        }
        double k = Math.exp(2 / eta);
        double linear = 1 + (k - 1) * (a + b);
        double corner = (linear - Math.sqrt(linear * linear - 4 * (k - 1) * k * a * b)) / (2 * (k - 1));
        assertThat(a * b * Math.exp(iterate.potentials[0][0] + iterate.potentials[1][0]))
                .isCloseTo(corner, within(1e-13));
        assertThat(oracle.evaluate(iterate)).isCloseTo(a + b - 2 * corner, within(1e-13));
    }

    /** With one point in each of the other marginals, the log-ratio at v = 0 is −C/η, however small exp of that is. */
    @Test
    void projectsOnlyItsBatchWhereTheKernelUnderflows() {
        Engine oracle = onLine(new double[][][] {{{0, 5}}, {{1}}, {{3}}},
                new double[][] {{0, 1, 2}, {1, 0, 0}, {2, 0, 0}}, new double[][] {{0.25, 0.75}, {1}, {1}});
        Iterate iterate = new Iterate(new int[] {2, 1, 1}, 1e-3);
        oracle.recompute(iterate);
        assertThat(iterate.logRatios[0]).containsExactly(new double[] {-7000, -8000}, within(1e-10));
        assertThat(iterate.scores[0]).containsExactly(new double[] {0.25 * 6999, 0.75 * 7999}, within(1e-10));
        oracle.project(iterate, 0, new int[] {1}, 1);
        assertThat(iterate.potentials[0]).containsExactly(new double[] {0, 8000}, within(1e-10));
        assertThat(iterate.logRatios[2][0]).isCloseTo(Math.log(0.75), within(1e-10));
        assertThat(oracle.evaluate(iterate)).isCloseTo(0.75 * 8, within(1e-10));
    }

    /** The points differ by (0.6, 0.8), a chord of length 1, whose half angle is π/6. */
    @ParameterizedTest
    @CsvSource({"SQEUCLIDEAN, 2, 4", "EUCLIDEAN, 2, 2", "CITYBLOCK, 2, 2.8", "COULOMB, 2, 0.5",
        "HAVERSINE, 1, 0.5235987755982988"})
    void hasItsOwnFormulaForEachCost(Metric metric, double length, double expected) {
        PairCosts cost = new PairCosts(new double[][][] {{{1}, {1}}, {{1 + 0.6 * length}, {1 - 0.8 * length}}},
                new double[][] {{0, 3}, {3, 0}}, GroundCost.of(metric));
        assertThat(ReferenceCost.of(cost).applyAsDouble(new int[2])).isCloseTo(3 * expected, within(1e-14));
    }

    private static Engine onLine(double[][][] coordinates, double[][] edges, double[][] weights) {
        return new ReferenceEngine(new Instance(new PairCosts(coordinates, edges, new Euclidean()), weights));
    }
}
