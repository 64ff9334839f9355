package dev.greenkhorn.internal.geometry.ground;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every metric's ground cost to known values, and to the rules that engines rely on. */
class GroundCostTest {
    private static final double EARTH_RADIUS = 6371.0088;

    /** A metric, two points and their cost, from a 3-4-5 triangle or from arcs of a great circle. */
    static Stream<Arguments> knownValues() {
        return Stream.of(
                known(Metric.SQEUCLIDEAN, 1, 2, 4, -2, 25),
                known(Metric.EUCLIDEAN, 1, 2, 4, -2, 5),
                known(Metric.CITYBLOCK, 1, 2, 4, -2, 7),
                known(Metric.COULOMB, 1, 2, 4, -2, 0.2),
                known(Metric.COSINE, 2, 0, 3, 4, 0.4),
                known(Metric.COSINE, 1e-200, 0, -3e200, 4e200, 1.6),
                known(Metric.HAVERSINE, 0, 170, 0, -160, EARTH_RADIUS * Math.PI / 6),
                known(Metric.HAVERSINE, 60, 10, 60, -170, EARTH_RADIUS * Math.PI / 3),
                known(Metric.HAVERSINE, 90, 0, -90, 0, EARTH_RADIUS * Math.PI));
    }

    private static Arguments known(Metric metric, double x0, double x1, double y0, double y1, double cost) {
        return Arguments.of(metric, new double[] {x0, x1}, new double[] {y0, y1}, cost);
    }

    @ParameterizedTest
    @MethodSource("knownValues")
    void hasTheKnownValueInBothDirections(Metric metric, double[] x, double[] y, double expected) {
        assertThat(between(GroundCost.of(metric), x, y)).isCloseTo(expected, within(1e-14 * expected));
        assertThat(between(GroundCost.of(metric), y, x)).isCloseTo(expected, within(1e-14 * expected));
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void hasAKnownValueAndItsMetricsName(Metric metric) {
        assertThat(knownValues().map(row -> row.get()[0])).as("the metrics in knownValues()").contains(metric);
        assertThat(GroundCost.of(metric).name()).isEqualTo(metric.name().toLowerCase(Locale.ROOT));
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void hasTheSlopeOfCentralDifferences(Metric metric) {
        GroundCost cost = GroundCost.of(metric);
        Random random = new Random(1);
        for (int trial = 0; trial < 50; trial++) {
            double[] x = random.doubles(2, -60, 60).toArray();
            double[] y = random.doubles(2, -60, 60).toArray();
            double[] gradient = cost.pullBack(x, embeddedGradient(cost, x, y));
            for (int d = 0; d < 2; d++) {
                double[] above = x.clone();
                double[] below = x.clone();
                above[d] += 1e-4;
                below[d] -= 1e-4;
                assertThat(gradient[d]).isCloseTo((between(cost, above, y) - between(cost, below, y)) / 2e-4,
                        within(1e-6 * Math.hypot(gradient[0], gradient[1])));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void isInfiniteBetweenEqualPointsOnlyIfSingularAndHasNoSlopeThere(Metric metric) {
        GroundCost cost = GroundCost.of(metric);
        double[] x = {3, 4};
        assertThat(Double.isFinite(between(cost, x, x))).isNotEqualTo(cost.isSingular());
        assertThat(Arrays.stream(embeddedGradient(cost, x, x)).map(Math::abs).sum()).isZero();
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void hasAnEvenTermAndGrowsWithDistance(Metric metric) {
        GroundCost cost = GroundCost.of(metric);
        for (double t = 1e-3; t < 1e2; t *= 2) {
            assertThat(cost.term(t)).isEqualTo(cost.term(-t)).isGreaterThanOrEqualTo(cost.term(t / 2));
            if (!cost.isSingular()) {
                assertThat(Math.abs(cost.finish(cost.term(t))))
                        .isGreaterThanOrEqualTo(Math.abs(cost.finish(cost.term(t / 2))));
            }
        }
    }

    @Test
    void refusesAPointThatItCannotEmbed() {
        assertRefused(new Cosine(), new double[] {0, 0}, "point 5 of a.csv is the origin");
        assertRefused(new Haversine(), new double[] {91, 0}, "point 5 of a.csv has latitude 91");
        assertRefused(new Haversine(), new double[] {1, 2, 3}, "a.csv has 3");
    }

    private static void assertRefused(GroundCost cost, double[] point, String words) {
        assertThatThrownBy(() -> cost.embed(point, 4, "a.csv")).isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining(words);
    }

    private static double between(GroundCost cost, double[] x, double[] y) {
        return cost.scale() * cost.finish(cost.sum(cloud(cost, x), 0, cloud(cost, y), 0));
    }

    private static double[] embeddedGradient(GroundCost cost, double[] x, double[] y) {
        double[] gradient = new double[cloud(cost, x).length];
        cost.addSlope(cloud(cost, x), 0, cloud(cost, y), 0, cost.scale(), gradient);
        return gradient;
    }

    private static double[][] cloud(GroundCost cost, double[] point) {
        return cost.embedAll(new double[][] {point}, "a cloud");
    }
}
