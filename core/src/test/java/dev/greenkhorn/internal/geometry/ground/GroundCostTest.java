package dev.greenkhorn.internal.geometry.ground;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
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
                known(Metric.CHEBYSHEV, 1, 2, 4, -2, 4),
                known(Metric.MINKOWSKI, 1, 2, 4, -2, 5),
                known(PointCost.minkowski(1), 1, 2, 4, -2, 7),
                known(PointCost.minkowski(3), 1, 2, 4, -2, Math.cbrt(91)),
                known(PointCost.minkowski(Double.POSITIVE_INFINITY), 1, 2, 4, -2, 4),
                // The powers of these differences are beyond the range of a double.
                known(PointCost.minkowski(1000), 0, 0, 1e-3, 1e-3, 1e-3 * Math.pow(2, 1e-3)),
                known(PointCost.minkowski(1000), 0, 0, 30, 30, 30 * Math.pow(2, 1e-3)),
                known(PointCost.minkowski(3).withPower(3), 1, 2, 4, -2, 91),
                known(PointCost.of(Metric.EUCLIDEAN).withPower(3), 1, 2, 4, -2, 125),
                known(PointCost.of(Metric.SQEUCLIDEAN).withPower(1.5), 1, 2, 4, -2, 125),
                known(PointCost.of(Metric.CHEBYSHEV).withPower(0.25), 1, 2, 4, -2, Math.sqrt(2)),
                known(PointCost.of(Metric.COULOMB).withPower(2), 1, 2, 4, -2, 0.04),
                known(PointCost.of(Metric.COSINE).withPower(2), 2, 0, 3, 4, 0.16),
                known(PointCost.of(Metric.HAVERSINE).withPower(2), 90, 0, 0, 0,
                        Math.pow(EARTH_RADIUS * Math.PI / 2, 2)),
                known(Metric.COULOMB, 1, 2, 4, -2, 0.2),
                known(Metric.COSINE, 2, 0, 3, 4, 0.4),
                known(Metric.COSINE, 1e-200, 0, -3e200, 4e200, 1.6),
                known(Metric.HAVERSINE, 0, 170, 0, -160, EARTH_RADIUS * Math.PI / 6),
                known(Metric.HAVERSINE, 60, 10, 60, -170, EARTH_RADIUS * Math.PI / 3),
                known(Metric.HAVERSINE, 90, 0, -90, 0, EARTH_RADIUS * Math.PI));
    }

    private static Arguments known(Metric metric, double x0, double x1, double y0, double y1, double cost) {
        return known(PointCost.of(metric), x0, x1, y0, y1, cost);
    }

    private static Arguments known(PointCost given, double x0, double x1, double y0, double y1, double cost) {
        return Arguments.of(given, new double[] {x0, x1}, new double[] {y0, y1}, cost);
    }

    /** Every metric and a further order, each as it is and under a concave and a convex power. */
    static Stream<PointCost> costs() {
        return Stream.concat(Arrays.stream(Metric.values()).map(PointCost::of), Stream.of(PointCost.minkowski(2.7)))
                .flatMap(cost -> Stream.of(1.0, 0.6, 3.0).map(cost::withPower));
    }

    @ParameterizedTest
    @MethodSource("knownValues")
    void hasTheKnownValueInBothDirections(PointCost metric, double[] x, double[] y, double expected) {
        assertThat(between(GroundCost.of(metric), x, y)).isCloseTo(expected, within(1e-14 * expected));
        assertThat(between(GroundCost.of(metric), y, x)).isCloseTo(expected, within(1e-14 * expected));
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void hasAKnownValueAndItsMetricsName(Metric metric) {
        assertThat(knownValues().map(row -> row.get()[0])).as("the metrics in knownValues()")
                .contains(PointCost.of(metric));
        PointCost cost = metric == Metric.MINKOWSKI ? PointCost.minkowski(3) : PointCost.of(metric);
        assertThat(GroundCost.of(cost).name()).isEqualTo(metric.name().toLowerCase(Locale.ROOT));
    }

    @ParameterizedTest
    @MethodSource("costs")
    void hasTheSlopeOfCentralDifferences(PointCost metric) {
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
    @MethodSource("costs")
    void isInfiniteBetweenEqualPointsOnlyIfSingularAndHasNoSlopeThere(PointCost metric) {
        GroundCost cost = GroundCost.of(metric);
        double[] x = {3, 4};
        assertThat(Double.isFinite(between(cost, x, x))).isNotEqualTo(cost.isSingular());
        assertThat(Arrays.stream(embeddedGradient(cost, x, x)).map(Math::abs).sum()).isZero();
    }

    @ParameterizedTest
    @MethodSource("costs")
    void hasAnEvenTermAndGrowsWithDistance(PointCost metric) {
        GroundCost cost = GroundCost.of(metric);
        for (double t = 1e-3; t < 1e2; t *= 2) {
            assertThat(cost.term(t)).isEqualTo(cost.term(-t)).isGreaterThanOrEqualTo(cost.term(t / 2));
            if (!cost.isSingular()) {
                assertThat(Math.abs(cost.finish(cost.term(t))))
                        .isGreaterThanOrEqualTo(Math.abs(cost.finish(cost.term(t / 2))));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("costs")
    void hasTheSameSumOneTermAtATime(PointCost given) {
        GroundCost cost = GroundCost.of(given);
        double expected = cost.sum(new double[][] {{0.3}, {0}, {-0.5}}, 0, new double[3][1], 0);
        assertThat(cost.plusTerm(cost.plusTerm(cost.plusTerm(0, 0.3), 0), -0.5)).isCloseTo(expected, within(1e-15));
    }

    @Test
    void aSquaredEuclideanDistanceByAnyNameKeepsItsFastPaths() {
        assertThat(GroundCost.of(PointCost.of(Metric.EUCLIDEAN).withPower(2))).isEqualTo(new SquaredEuclidean());
        assertThat(GroundCost.of(PointCost.minkowski(2).withPower(2))).isEqualTo(new SquaredEuclidean());
    }

    @Test
    void tiedCoordinatesShareTheChebyshevSlope() {
        assertThat(embeddedGradient(new Chebyshev(), new double[] {2, -2, 1}, new double[3]))
                .containsExactly(0.5, -0.5, 0);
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
