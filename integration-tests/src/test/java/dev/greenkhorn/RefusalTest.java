package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Bad input is refused by place and value, and awkward input is not. */
class RefusalTest {
    private static final CostTensor COST = CostTensor.of(new double[][] {{0, 1}, {1, 0}});
    private static final Measure CLOUD = Measure.uniform(new double[][] {{0, 0}, {100, 1}}).named("cloud.csv");

    private static void refused(ThrowingCallable call, String... says) {
        assertThatThrownBy(call).isInstanceOf(InvalidProblemException.class).hasMessageContainingAll(says);
    }

    @Test
    void measures() {
        refused(() -> Measure.ofWeights(1, -0.5), "weight 2", "-0.5");
        refused(() -> Measure.ofWeights(0, 0), "total 0");
        refused(() -> Measure.uniform(new double[][] {{1}, {Double.NaN}}), "point 2", "NaN");
        refused(() -> Measure.uniform(new double[][] {{1}, {1, 2}}), "point 2", "2 coordinates");
        refused(() -> Measure.uniform(new double[0][]), "at least one");
    }

    @Test
    void shapes() {
        refused(() -> Problem.of(CLOUD), "two or more");
        refused(() -> Problem.of(CLOUD, Measure.uniform(new double[][] {{1}})), "cloud.csv", "have 1");
        refused(() -> Problem.of(COST, Measure.uniform(3).named("w.csv"), Measure.uniform(2)), "w.csv", "3", "2");
        refused(() -> Problem.of(CLOUD, CLOUD).withGraph(Graph.of(List.of(new Graph.Edge(0, 2, 1)))), "marginal 3");
        refused(() -> Greenkhorn.solve(Problem.of(COST), Options.defaults().withBatch(Batch.of(1, 1, 1))), "3 sizes");
        refused(() -> Greenkhorn.solve(Problem.of(COST),
                Options.defaults().withWarmStart(Potentials.of(1, new double[2], new double[3]))), "[2, 3]");
    }

    @Test
    void costs() {
        refused(() -> Greenkhorn.solve(Problem.of(CostTensor.of(new int[] {3, 4},
                index -> index[0] == 1 && index[1] == 2 ? Double.NaN : 1))), "NaN", "row 2, column 3");
        refused(() -> Greenkhorn.solve(Problem.of(CLOUD, CLOUD).withMetric(Metric.COSINE)), "point 1", "origin");
        refused(() -> Greenkhorn.solve(Problem.of(CLOUD, CLOUD).withMetric(Metric.HAVERSINE)), "point 2", "100");
        refused(() -> Greenkhorn.solve(Problem.of(CLOUD, Measure.uniform(new double[][] {{1e200, 0}}))), "overflow");
        refused(() -> Problem.of(COST).withEta(-1), "eta");
    }

    @Test
    void totals() {
        Problem unequal = Problem.of(COST, Measure.ofWeights(0.5, 0.5), Measure.ofWeights(1, 0.5));
        refused(() -> Greenkhorn.solve(unequal), "1.5", "Problem.normalized()");
        assertThat(Greenkhorn.solve(unequal.normalized()).mass()).isCloseTo(1, within(1e-6));
        Problem rounded = Problem.of(COST, Measure.ofWeights(0.3f, 0.7f), Measure.ofWeights(0.1f, 0.9f));
        assertThat(Greenkhorn.solve(rounded, Options.defaults().withTolerance(1e-12)).converged()).isTrue();
    }

    @Test
    void theDefaultEtaIgnoresHugeCostsAndFollowsTheScale() {
        double[] costs = Problems.values(1, 30, 30);
        for (double share : new double[] {0, 0.1, 0.7}) {
            double[] some = Arrays.stream(costs).map(c -> c < share ? 1e12 : 100 * (c - share) / (1 - share)).toArray();
            Solution solution =
                    Greenkhorn.solve(Problems.tensor(some, 30, 30), Options.defaults().withMaxIterations(0));
            assertThat(solution.eta()).isBetween(2.0, 3.2);
        }
    }
}
