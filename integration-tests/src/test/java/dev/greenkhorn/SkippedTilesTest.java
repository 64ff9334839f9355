package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.internal.cpu.CpuEngine;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.device.Engines;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Clouds large and steep enough for auto to reorder their points and skip tiles. The oracle does neither. */
class SkippedTilesTest {
    /** The entries that the latest pass for the transport cost has summed. */
    private final AtomicLong visited = new AtomicLong();

    @ParameterizedTest
    @CsvSource({"1, 1e-4, 0", "2, 5e-4, 0", "2, 1e-3, 12", "3, 1e-3, 3"})
    void theOracleFindsTheSameMarginalsAndCost(int dimension, double eta, double unevenness) {
        Problem problem = problem(dimension, eta, unevenness);
        for (long steps : new long[] {1, 12, Long.MAX_VALUE}) {
            Solution found = solveAndCount(problem, Options.defaults().withMaxIterations(steps));
            assertThat(visited.get() / entries(problem)).as("the share of entries visited").isBetween(0.01, 0.9);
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

    /** The control for the count: under a wide kernel no tile is negligible. */
    @Test
    void visitsEveryEntryAtALargeEta() {
        Problem problem = problem(2, 0.5, 0);
        solveAndCount(problem, Options.defaults());
        assertThat(visited.get() / entries(problem)).as("with the padding of each row").isBetween(1.0, 1.02);
    }

    private Solution solveAndCount(Problem problem, Options options) {
        VectorOps counting = observed(VectorOps.class, VectorOps.best(), "massTimesCost",
                arguments -> visited.addAndGet((int) arguments[3] - (int) arguments[2]));
        Engines engines = new Engines(List.of(Subject.provider("cpu", false, (instance, threads) -> observed(
                Engine.class, new CpuEngine(instance, counting, threads), "evaluate", any -> visited.set(0)))), 0);
        return new Subject(engines, Device.CPU).solve(problem, options);
    }

    /** The target, with an observer that sees the arguments before each call of one method. */
    private static <T> T observed(Class<T> type, T target, String name, Consumer<Object[]> observer) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> {
            if (method.getName().equals(name)) {
                observer.accept(args);
            }
            return method.invoke(target, args);
        }));
    }

    private static Problem problem(int dimension, double eta, double unevenness) {
        Random random = new Random(dimension);
        List<Measure> measures = new ArrayList<>();
        for (int size : new int[] {1100, 1025}) {
            double[] weights = random.doubles(size).map(u -> u < 0.05 ? 0 : Math.exp(-unevenness * u)).toArray();
            measures.add(Measure.of(Problems.points(random, size, dimension), weights));
        }
        return Problem.of(measures).normalized().withEta(eta);
    }

    /** The pairs of points of positive weight. */
    private static double entries(Problem problem) {
        return problem.marginals().stream()
                .mapToDouble(measure -> Arrays.stream(measure.weights()).filter(weight -> weight > 0).count())
                .reduce(1, (a, b) -> a * b);
    }
}
