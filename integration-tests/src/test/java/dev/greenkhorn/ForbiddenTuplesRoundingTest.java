package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Collections;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rounded plan of three or more marginals has exactly the marginals, and no mass on a forbidden tuple. */
class ForbiddenTuplesRoundingTest {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);

    /** Reads every entry. The bound must be the plan's cost, and near the solve's if that has converged. */
    private static void check(Problem problem, Options options) {
        Solution solution = Greenkhorn.solve(problem, options);
        RoundedPlan rounded = solution.plan().rounded();
        Cost cost = PreparedProblem.of(problem, false).fullCost();
        double[][] marginals = Tuples.zeros(cost.shape());
        int[] index = new int[marginals.length];
        double total = 0;
        double least = 0;
        for (double mass : rounded.toArray()) {
            total += mass == 0 ? 0 : mass * cost.at(index);
            least = Math.min(least, mass);
            for (int k = 0; k < index.length; k++) {
                marginals[k][index[k]] += mass;
            }
            Tuples.next(index, cost.shape());
        }
        assertThat(least).isZero();
        for (int k = 0; k < index.length; k++) {
            assertThat(marginals[k]).containsExactly(problem.marginals().get(k).weights(), within(1e-13));
        }
        assertThat(rounded.upperBound()).isLessThan(1e3).isCloseTo(total, within(1e-10));
        assertThat(rounded.lowerBound()).isLessThanOrEqualTo(total + 1e-10);
        if (solution.converged()) {
            assertThat(total).isCloseTo(solution.transportCost(), within(1e-3 * total));
        }
    }

    @ParameterizedTest
    @CsvSource({"4, 20, AUTO, 1000", "4, 12, GREEDY, 3", "5, 8, CYCLIC, 1000", "3, 3, CYCLIC, 1"})
    void identicalElectrons(int m, int n, Method method, int steps) {
        Measure density = Problems.measures(n, 2, n).get(0);
        check(Problem.of(Collections.nCopies(m, n < 2 * m ? Measure.uniform(density.points()) : density))
                .withMetric(Metric.COULOMB).withEta(0.5), CPU.withMethod(method).withMaxIterations(steps));
    }

    @Test
    void differentWeightsOnTheSamePlaces() {
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            double[][] places = Problems.points(random, 8, 2);
            Problem problem = Problem.of(IntStream.range(0, 4)
                    .mapToObj(k -> Measure.of(places, Problems.weights(random, 8))).toList())
                    .withMetric(Metric.COULOMB).withGraph(seed % 3 == 0 ? Graph.chain() : Graph.complete()).withEta(1);
            check(problem, seed % 2 == 0 ? CPU : CPU.withMaxIterations(2));
        }
    }

    @ParameterizedTest
    @CsvSource({"0.1, Infinity", "0.5, Infinity", "0.8, Infinity", "0.5, 1e12"})
    void aTensorWithForbiddenEntries(double share, double forbidding) {
        for (int seed = 0; seed < 4; seed++) {
            Random random = new Random(seed);
            check(Problems.tensor(random.doubles(12 * 13 * 14).map(x -> random.nextDouble() < share ? forbidding : x)
                    .toArray(), 12, 13, 14).withEta(0.1), seed % 2 == 0 ? CPU : CPU.withMaxIterations(2));
        }
    }

    @Test
    void aBand() {
        check(Problem.of(CostTensor.of(new int[] {20, 20, 20}, i -> Math.abs(i[0] - i[1]) + Math.abs(i[1] - i[2]) > 3
                        ? Double.POSITIVE_INFINITY : 2 + Math.sin(i[0] + 2 * i[1] * i[2])),
                Collections.nCopies(3, Measure.uniform(20))).withEta(0.3), CPU);
    }
}
