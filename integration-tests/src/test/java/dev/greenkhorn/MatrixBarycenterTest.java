package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Barycenters under a cost matrix, against POT 0.9.6 and against the same problems posed in other ways. */
class MatrixBarycenterTest {
    private static final Options TIGHT = Options.defaults().withDevice(Device.CPU).withTolerance(1e-10);
    private static final double[][] WEIGHTS = {{.5, .3, .2, 0, 0}, {0, 0, .1, .3, .6}, {.1, .4, 0, .4, .1}};
    private static final List<Measure> HISTOGRAMS = Arrays.stream(WEIGHTS).map(Measure::ofWeights).toList();
    private static final int[] SQUARE = {5, 5};
    private static final CostTensor SQUARED = CostTensor.of(SQUARE, at -> Math.pow(at[0] - at[1], 2));
    private static final CostTensor SKEWED = CostTensor.of(SQUARE,
            at -> Math.pow(at[0] - at[1], 2) + 0.3 * Math.max(0, at[0] - at[1]) + 0.1 * at[1]);

    private static BarycenterProblem posed(BarycenterProblem problem) {
        return problem.withCoefficients(2, 5, 3).withEta(0.7);
    }

    private static BarycenterProblem under(CostTensor cost) {
        return posed(BarycenterProblem.of(cost, HISTOGRAMS));
    }

    private static Barycenter converged(BarycenterProblem problem, Options options) {
        Barycenter found = Greenkhorn.barycenter(problem, options);
        assertThat(found.converged()).isTrue();
        return found;
    }

    private static void assertWeights(BarycenterProblem problem, double... expected) {
        assertThat(converged(problem, TIGHT).weights()).containsExactly(expected, within(1e-8));
    }

    private static void assertSame(Barycenter found, Barycenter expected) {
        assertThat(found.weights()).containsExactly(expected.weights(), within(1e-8));
        assertThat(found.transportCost()).isCloseTo(expected.transportCost(), within(1e-8));
    }

    /** From barycenter and barycenter_debiased by sinkhorn_log, barycenter_unbalanced and lp.barycenter. */
    @Test
    void agreesWithPot() {
        assertWeights(under(SKEWED), 0.0191217694, 0.1523187202, 0.3118549956, 0.3432980590, 0.1734064558);
        assertWeights(under(SQUARED).withKind(Kind.DEBIASED),
                0.0000000000, 0.1392431653, 0.3468033106, 0.4085894072, 0.1053641169);
        List<Measure> unequal = IntStream.range(0, 3)
                .mapToObj(k -> Measure.ofWeights(Arrays.stream(WEIGHTS[k]).map(a -> (k + 1) * a).toArray())).toList();
        assertWeights(posed(BarycenterProblem.of(SKEWED, unequal)).withUnbalanced(2),
                0.1586455631, 0.3387696570, 0.3159172055, 0.5803255551, 0.5294829726);
        assertWeights(under(SKEWED).withEta(0), 0, 0.1, 0.4, 0.4, 0.1);
    }

    private static UnaryOperator<BarycenterProblem> variant(String name) {
        return problem -> switch (name) {
            case "unbalanced" -> problem.withUnbalanced(0.5);
            case "exact" -> problem.withEta(0);
            default -> problem.withKind(Kind.valueOf(name));
        };
    }

    /** The support is other than the bins, and the matrix rectangular, wherever the kind allows that. */
    @ParameterizedTest
    @ValueSource(strings = {"ENTROPIC", "DEBIASED", "STAR", "unbalanced", "exact"})
    void agreesWithPointsOnTheCpuAndTheOracle(String name) {
        double[][] bins = {{0}, {1}, {2}, {3}, {4}};
        double[][] support = name.equals("DEBIASED") ? bins : new double[][] {{0.31}, {2.17}, {3.53}};
        Barycenter expected = converged(variant(name).apply(posed(BarycenterProblem.of(Arrays.stream(WEIGHTS)
                .map(weights -> Measure.of(bins, weights)).toList()).withSupport(Measure.uniform(support)))), TIGHT);
        BarycenterProblem problem = variant(name).apply(under(CostTensor.of(new int[] {5, support.length},
                at -> Math.pow(bins[at[0]][0] - support[at[1]][0], 2))));
        assertSame(converged(problem, TIGHT), expected);
        assertSame(converged(problem, TIGHT.withDevice(Device.REFERENCE)), expected);
    }

    /** The second histogram cannot reach bin 0, nor the first bin 5. At a cost of 1000 no pair has mass. */
    @ParameterizedTest
    @ValueSource(strings = {"ENTROPIC", "STAR", "unbalanced", "exact"})
    void forbiddenPairsAreTheLimitOfDearOnes(String name) {
        int[] allowed = IntStream.range(0, 30).filter(e -> isAllowed(e / 6, e % 6)).toArray();
        CostTensor sparse = CostTensor.sparse(5, 6, Arrays.stream(allowed).map(e -> e / 6).toArray(),
                Arrays.stream(allowed).map(e -> e % 6).toArray(),
                Arrays.stream(allowed).mapToDouble(e -> cost(e / 6, e % 6)).toArray());
        Barycenter expected = converged(variant(name).apply(under(banded(1000))), TIGHT);
        for (CostTensor cost : List.of(sparse, banded(Double.POSITIVE_INFINITY))) {
            assertSame(converged(variant(name).apply(under(cost)), TIGHT), expected);
        }
    }

    private static boolean isAllowed(int row, int column) {
        return column - row >= -1 - row / 3 && column - row <= 2;
    }

    private static double cost(int row, int column) {
        return Math.pow(row - column + 0.23, 2);
    }

    private static CostTensor banded(double outside) {
        return CostTensor.of(new int[] {5, 6}, at -> isAllowed(at[0], at[1]) ? cost(at[0], at[1]) : outside);
    }

    @Test
    void theDefaultEtaIsTheCostBetweenNeighbours() {
        double[] flat = new double[40];
        Arrays.fill(flat, 1);
        CostTensor line = CostTensor.of(new int[] {40, 40}, at -> 7 + Math.pow(at[0] - at[1], 2));
        assertThat(Greenkhorn.barycenter(BarycenterProblem.of(line, List.of(Measure.ofWeights(flat)))).eta()).isOne();
    }

    @Test
    void badInputIsRefused() {
        assertThatThrownBy(() -> BarycenterProblem.of(SQUARED, List.of(Measure.ofWeights(1, 2))))
                .hasMessageContaining("marginal 1 has 2 weights, but the cost function has 5 rows");
        assertThatThrownBy(() -> Greenkhorn.barycenter(under(SKEWED).withKind(Kind.DEBIASED)))
                .hasMessageContaining("not symmetric");
        assertThatThrownBy(() -> Greenkhorn.barycenter(under(CostTensor.of(SQUARE,
                at -> at[0] == 1 && at[1] == 3 ? Double.NaN : 0)))).hasMessageContaining("NaN at row 2, column 4");
        assertThatThrownBy(() -> Greenkhorn.barycenter(under(CostTensor.of(SQUARE,
                at -> at[0] == at[1] ? 0 : Double.POSITIVE_INFINITY))))
                .hasMessageContaining("infeasible: bin 1 (counted from 1) of marginal 1");
    }
}
