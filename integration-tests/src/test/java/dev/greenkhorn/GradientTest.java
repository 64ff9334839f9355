package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Gradients against central differences along a random direction, and the divergence against closed forms. */
class GradientTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-13);
    private static final double STEP = 1e-5;

    static Stream<Named<UnaryOperator<Problem>>> pairs() {
        return Stream.of(
                named("sqeuclidean", p -> p),
                named("euclidean", p -> p.withMetric(Metric.EUCLIDEAN)),
                named("cityblock", p -> p.withMetric(Metric.CITYBLOCK)),
                named("chebyshev", p -> p.withMetric(Metric.CHEBYSHEV)),
                named("minkowski", p -> p.withPointCost(PointCost.minkowski(3))),
                named("a power", p -> p.withPointCost(PointCost.of(Metric.EUCLIDEAN).withPower(3))),
                named("cosine", p -> p.withMetric(Metric.COSINE)),
                named("haversine", p -> p.withMetric(Metric.HAVERSINE).withEta(20)),
                named("normalized", Problem::normalized),
                named("unbalanced", p -> p.withUnbalanced(0.6)),
                named("unbalanced and normalized", p -> p.withUnbalanced(0.6).normalized()));
    }

    static Stream<Named<UnaryOperator<Problem>>> graphs() {
        return Stream.of(
                named("coulomb", p -> p.withMetric(Metric.COULOMB).withEta(2)),
                named("chain", p -> p.withGraph(Graph.chain())),
                named("cycle", p -> p.withGraph(Graph.cycle())),
                named("free centre", p -> p.withGraph(Graph.star()).withFree(0)),
                named("one fixed", p -> p.withUnbalanced(1, Double.POSITIVE_INFINITY, 2, 3, 1)));
    }

    @ParameterizedTest
    @MethodSource({"pairs", "graphs"})
    void ofTheObjective(UnaryOperator<Problem> settings) {
        check(settings, p -> Greenkhorn.solve(p, TIGHT).klObjective(), p -> Greenkhorn.solve(p, TIGHT)
                .weightGradient(1),
                p -> Greenkhorn.solve(p, TIGHT).pointGradient(1), 5, 6, 5, 6, 5);
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void ofTheDivergence(UnaryOperator<Problem> settings) {
        check(settings, p -> Greenkhorn.divergence(p, TIGHT).value(),
                p -> Greenkhorn.divergence(p, TIGHT).weightGradient(1),
                p -> Greenkhorn.divergence(p, TIGHT).pointGradient(1), 9, 8);
    }

    static Stream<Named<UnaryOperator<Problem>>> penalties() {
        return Stream.of(
                named("only the first fixed", p -> p.withUnbalanced(Double.POSITIVE_INFINITY, 0.4)),
                named("only the second fixed", p -> p.withUnbalanced(0.4, Double.POSITIVE_INFINITY)),
                named("nearly fixed", p -> p.withUnbalanced(300)),
                named("a small eta", p -> p.withEta(0.005)),
                named("exact", p -> p.withEta(0)));
    }

    @ParameterizedTest
    @MethodSource({"pairs", "penalties"})
    void ofTheTransportCost(UnaryOperator<Problem> settings) {
        check(settings, p -> Greenkhorn.solve(p, TIGHT).transportCost(),
                p -> Greenkhorn.solve(p, TIGHT).transportCostGradient().weights(1),
                p -> Greenkhorn.solve(p, TIGHT).transportCostGradient().points(1), 9, 8);
    }

    private static void check(UnaryOperator<Problem> settings, ToDoubleFunction<Problem> value,
            Function<Problem, double[]> inWeights, Function<Problem, double[][]> inPoints, int... shape) {
        List<Measure> measures = Problems.measures(1, 2, shape).stream()
                .map(m -> Measure.of(m.points(), Arrays.stream(m.weights()).map(w -> 1.5 * w).toArray())).toList();
        Function<Measure, Problem> with = measure -> {
            List<Measure> changed = new ArrayList<>(measures);
            changed.set(1, measure);
            return settings.apply(Problem.of(changed).withEta(0.15));
        };
        Measure given = measures.get(1);
        Problem problem = with.apply(given);
        int size = given.size();
        double[] raw = Problems.values(2, size);
        boolean tied = !problem.isNormalized() && problem.penalty(1) > 1e300
                && problem.penalty(shape.length == 2 ? 0 : 2) > 1e300;
        double[] along = Arrays.stream(raw).map(x -> tied ? x - Arrays.stream(raw).sum() / size : x).toArray();
        double[] gradient = inWeights.apply(problem);
        assertSlope(IntStream.range(0, size).mapToDouble(j -> gradient[j] * along[j]).sum(),
                t -> value.applyAsDouble(with.apply(Measure.of(given.points(),
                        IntStream.range(0, size).mapToDouble(j -> given.weights()[j] + t * along[j]).toArray()))));

        double[][] moves = Problems.points(new Random(3), size, 2);
        double[][] slopes = inPoints.apply(problem);
        assertSlope(IntStream.range(0, 2 * size).mapToDouble(e -> slopes[e / 2][e % 2] * moves[e / 2][e % 2]).sum(),
                t -> {
            double[][] points = given.points();
            IntStream.range(0, 2 * size).forEach(e -> points[e / 2][e % 2] += t * moves[e / 2][e % 2]);
            return value.applyAsDouble(with.apply(Measure.of(points, given.weights())));
        });
    }

    static void assertSlope(double slope, DoubleUnaryOperator value) {
        assertThat(slope).isCloseTo((value.applyAsDouble(STEP) - value.applyAsDouble(-STEP)) / (2 * STEP),
                within(1e-6 * (1 + Math.abs(slope))));
    }

    /** Under the squared cost, moving a measure by t gives the divergence ‖t‖² at any η. */
    @Test
    void aTranslationHasItsSquaredLength() {
        Measure measure = Problems.measures(4, 2, 300).get(0);
        for (double eta : new double[] {1, 1e-2, 1e-5}) {
            double[][] moved = measure.points();
            Arrays.stream(moved).forEach(point -> point[0] += 1e-3);
            Divergence divergence =
                    Greenkhorn.divergence(Problem.of(measure, Measure.of(moved, measure.weights())).withEta(eta));
            assertThat(divergence.converged()).isTrue();
            assertThat(divergence.value()).isCloseTo(1e-6, within(1e-10));
            assertThat(Greenkhorn.divergence(Problem.of(measure, measure).withEta(eta)).value()).isZero();
        }
    }

    @Test
    void whatHasNoDivergenceIsRefusedByName() {
        assertThatThrownBy(() -> Greenkhorn.divergence(Problems.tensor(1, 3, 4))).hasMessageContaining("cost tensor");
        assertThatThrownBy(() -> Greenkhorn.divergence(Problems.clouds(1, 2, 3, 3).withMetric(Metric.COULOMB)))
                .hasMessageContaining("coulomb");
    }
}
