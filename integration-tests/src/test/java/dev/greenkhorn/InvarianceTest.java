package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded properties: changes to a problem whose effect on the optimum is known. */
class InvarianceTest {
    static IntStream seeds() {
        return IntStream.range(0, 18);
    }

    private static int[] shape(int seed) {
        return new Random(seed * 31L).ints(2 + seed % 3, 2, seed % 3 == 0 ? 40 : 9).toArray();
    }

    private static Solution solve(Problem problem, int seed) {
        Solution solution = Subject.vector().solve(problem,
                Options.defaults().withMethod(Method.values()[seed / 3 % 3]).withTolerance(1e-10));
        assertThat(solution.converged()).isTrue();
        return solution;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void permutingPointsPermutesThePlan(int seed) {
        List<Measure> measures = new ArrayList<>(Problems.measures(seed, 2, shape(seed)));
        Solution before = solve(Problem.of(measures).withEta(0.1), seed);
        Measure first = measures.get(0);
        List<Integer> order = new ArrayList<>(IntStream.range(0, first.size()).boxed().toList());
        Collections.shuffle(order, new Random(seed));
        measures.set(0, Measure.of(order.stream().map(i -> first.points()[i]).toArray(double[][]::new),
                order.stream().mapToDouble(i -> first.weights()[i]).toArray()));
        Solution after = solve(Problem.of(measures).withEta(0.1), seed);
        assertThat(after.objective()).isCloseTo(before.objective(), within(1e-8));
        for (int i = 0; i < order.size(); i++) {
            int[] index = new int[measures.size()];
            index[0] = i;
            double moved = after.plan().at(index);
            index[0] = order.get(i);
            assertThat(moved).isCloseTo(before.plan().at(index), within(1e-9));
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void permutingMarginalsKeepsTheValues(int seed) {
        List<Measure> measures = new ArrayList<>(Problems.measures(seed, 3, shape(seed)));
        Solution before = solve(Problem.of(measures).withEta(0.1), seed);
        Collections.rotate(measures, 1);
        Solution after = solve(Problem.of(measures).withEta(0.1), seed);
        assertThat(after.transportCost()).isCloseTo(before.transportCost(), within(1e-8));
        assertThat(after.klObjective()).isCloseTo(before.klObjective(), within(1e-8));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void shiftingTheCostShiftsTheValuesAndKeepsThePlan(int seed) {
        double[] costs = Problems.values(seed, shape(seed));
        double shift = seed % 2 == 0 ? 300 : -300;
        Solution before = solve(Problems.tensor(costs, shape(seed)).withEta(0.1), seed);
        Solution after = solve(
                Problems.tensor(Arrays.stream(costs).map(c -> c + shift).toArray(), shape(seed)).withEta(0.1), seed);
        assertThat(after.transportCost() - shift).isCloseTo(before.transportCost(), within(1e-7));
        assertThat(after.objective() - shift).isCloseTo(before.objective(), within(1e-7));
        assertThat(after.plan().toArray()).containsExactly(before.plan().toArray(), within(1e-9));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void scalingCostAndEtaTogetherScalesTheValues(int seed) {
        double[] costs = Problems.values(seed, shape(seed));
        double factor = seed % 2 == 0 ? 1e40 : 1e-40;
        Solution before = solve(Problems.tensor(costs, shape(seed)).withEta(0.1), seed);
        Solution after = solve(Problems.tensor(Arrays.stream(costs).map(c -> c * factor).toArray(), shape(seed))
                .withEta(0.1 * factor), seed);
        assertThat(after.objective() / factor).isCloseTo(before.objective(), within(1e-8));
        assertThat(after.plan().toArray()).containsExactly(before.plan().toArray(), within(1e-9));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aPointOfZeroWeightChangesNothingAndGetsItsTwinsPotential(int seed) {
        List<Measure> measures = new ArrayList<>(Problems.measures(seed, 2, shape(seed)));
        Solution before = solve(Problem.of(measures).withEta(0.1), seed);
        Measure last = measures.get(1);
        double[][] points = Arrays.copyOf(last.points(), last.size() + 1);
        points[last.size()] = points[0];
        measures.set(1, Measure.of(points, Arrays.copyOf(last.weights(), points.length)));
        Problem problem = Problem.of(measures).withEta(0.1);
        Problem tabulated = Problem.of(CostTensor.of(measures.stream().mapToInt(Measure::size).toArray(),
                index -> KnownAnswersTest.squaredCost(measures, index)), measures).withEta(0.1);
        for (Solution after : List.of(solve(problem, seed), solve(tabulated, seed))) {
            assertThat(after.klObjective()).isCloseTo(before.klObjective(), within(1e-8));
            assertThat(after.marginal(1)[last.size()]).isZero();
            assertThat(after.potentials().get(1)[last.size()]).isCloseTo(after.potentials().get(1)[0], within(1e-7));
        }
    }
}
