package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Named.named;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Grids, summed one axis at a time, against the oracle on the dense matrix. */
class GridTest {
    private static Measure grid(long seed, int... shape) {
        return Measure.grid(shape, Arrays.stream(Problems.values(seed, shape)).map(w -> w < 0.1 ? 0 : w).toArray());
    }

    static Stream<Named<Problem>> problems() {
        Measure plane = grid(5, 15, 15);
        double[][] moved = plane.points();
        Arrays.stream(moved).forEach(point -> point[1] += 3);
        moved[7] = moved[100];
        return Stream.of(named("images", Problem.of(grid(1, 13, 17), grid(2, 18, 11))),
                named("volumes", Problem.of(grid(3, 7, 6, 7), grid(4, 6, 8, 7))),
                named("apart, with a repeated point", Problem.of(plane, Measure.of(moved, plane.weights()))));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void takesTheOraclesSteps(Problem given) {
        for (double eta : new double[] {0.02, 1e-3, 2e-5}) {
            for (Batch batch : List.of(Batch.percent(30), Batch.percent(100))) {
                Problem problem = given.normalized().withEta(eta);
                // Far from the optimum at a small η, scores tie at the level of rounding.
                Options options = Options.defaults().withMethod(eta > 0.01 ? Method.GREEDY : Method.CYCLIC)
                        .withBatch(batch).withMaxIterations(9).withDevice(Device.CPU);
                Solution found = Greenkhorn.solve(problem, options);
                Solution oracle = Subject.ORACLE.solve(problem, options);
                assertThat(found.engine()).contains("on a grid");
                for (int k = 0; k < 2; k++) {
                    assertThat(found.potentials().get(k)).containsExactly(oracle.potentials().get(k), within(1e-8));
                }
                assertThat(found.transportCost()).isCloseTo(oracle.transportCost(), withinPercentage(1e-7));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("problems")
    void autoReachesTheOptimumOfTheDenseSum(Problem given) {
        Problem problem = given.normalized().withEta(5e-4);
        Options options = Options.defaults().withTolerance(1e-10);
        Solution found = Greenkhorn.solve(problem, options);
        assertThat(found.converged()).isTrue();
        assertThat(found.transportCost())
                .isCloseTo(Subject.vector().solve(problem, options).transportCost(), within(1e-9));
    }
}
