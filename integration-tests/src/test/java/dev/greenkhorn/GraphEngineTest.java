package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.device.Engines;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Trees and cycles by messages, against the oracle on the dense tensor. */
class GraphEngineTest {
    private static Graph edges(double... triples) {
        return Graph.of(IntStream.range(0, triples.length / 3).mapToObj(
                e -> new Graph.Edge((int) triples[3 * e], (int) triples[3 * e + 1], triples[3 * e + 2])).toList());
    }

    static Stream<Named<Problem>> problems() {
        Problem five = Problems.clouds(1, 2, 6, 5, 7, 4, 6).withEta(0.08);
        Graph tree = edges(3, 1, 0.5, 1, 0, 2, 1, 4, -0.4, 4, 2, 1);
        Measure line = Measure.uniform(new double[][] {{0}, {1}, {2}, {3}, {4}, {5}});
        Problem electrons = Problem.of(line, line, line, line, line).withMetric(Metric.COULOMB).withEta(0.2);
        return Stream.of(
                named("chain", five.withGraph(Graph.chain())),
                named("star", five.withGraph(Graph.star()).withMetric(Metric.EUCLIDEAN)),
                named("weighted tree", five.withGraph(tree)),
                named("forest", five.withGraph(edges(0, 3, 1, 1, 4, 2))),
                named("cycle", five.withGraph(Graph.cycle())),
                named("cycle with a tail", five.withGraph(edges(0, 1, 1, 1, 2, 1, 2, 0, 0.5, 2, 3, 1, 3, 4, 1))),
                named("free centre", five.withGraph(Graph.star()).withFree(0)),
                named("free link and leaf", five.withGraph(Graph.chain()).withFree(1, 4)),
                named("soft and fixed", five.withGraph(Graph.chain())
                        .withUnbalanced(0.3, 1, Double.POSITIVE_INFINITY, 2, 0.5)),
                named("soft cycle", five.withGraph(Graph.cycle()).withUnbalanced(0.7)),
                named("coulomb chain", electrons.withGraph(Graph.chain())),
                named("coulomb cycle", electrons.withGraph(Graph.cycle())));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void takesTheOraclesSteps(Problem given) {
        boolean soft = IntStream.range(0, 5).anyMatch(k -> given.penalty(k) > 0 && given.penalty(k) < 1e300);
        // The electrons' symmetry leaves the greedy choice to rounding.
        Method method = given.metric() == Metric.COULOMB ? Method.CYCLIC : Method.GREEDY;
        for (Problem problem : List.of(given, given.withEta(4e-4))) {
            for (Batch batch : soft ? List.of(Batch.auto()) : List.of(Batch.of(2), Batch.percent(100))) {
                Options options = Options.defaults().withMethod(problem == given ? method : Method.CYCLIC)
                        .withBatch(batch).withMaxIterations(9);
                Solution found = Subject.scalar().solve(problem, options);
                Solution oracle = Subject.ORACLE.solve(problem, options);
                assertThat(found.engine()).contains("by messages");
                for (int k = 0; k < 5; k++) {
                    assertThat(found.potentials().get(k)).containsExactly(oracle.potentials().get(k), within(1e-8));
                }
                if (oracle.mass() < 1e100) {
                    assertThat(found.transportCost()).isCloseTo(oracle.transportCost(), withinPercentage(1e-7));
                }
                assertThat(found.iterationBound().orElse(-1))
                        .isCloseTo(oracle.iterationBound().orElse(-1), withinPercentage(1e-7));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("problems")
    void autoReachesTheOraclesOptimum(Problem problem) {
        Options options = Options.defaults().withTolerance(1e-11);
        Solution found = Subject.vector().solve(problem, options);
        // The optimum is unique, so the oracle may start anywhere. From a wrong answer it would move away.
        Solution oracle = Subject.ORACLE.solve(problem,
                options.withMethod(Method.CYCLIC).withWarmStart(found.potentials()));
        assertThat(found.converged() && oracle.converged()).isTrue();
        assertThat(found.transportCost()).isCloseTo(oracle.transportCost(), within(1e-9));
        assertThat(found.klObjective()).isCloseTo(oracle.klObjective(), within(1e-9));
        assertThat(found.plan().toArray()).containsExactly(oracle.plan().toArray(), within(1e-9));
    }

    /** With every marginal fixed, a chain's cost is the sum of its links' own. */
    @Test
    void aLongChainIsTheSumOfItsLinks() {
        int[] shape = new int[300];
        Arrays.fill(shape, 20);
        List<Measure> measures = Problems.measures(2, 2, shape);
        Options options = Options.defaults().withTolerance(1e-10);
        double expected = IntStream.range(1, shape.length).mapToDouble(k -> Subject.ORACLE.solve(
                Problem.of(measures.subList(k - 1, k + 1)).withEta(0.05), options).transportCost()).sum();
        Solution chain = Greenkhorn.solve(Problem.of(measures).withGraph(Graph.chain()).withEta(0.05), options);
        assertThat(chain.converged()).isTrue();
        assertThat(chain.transportCost()).isCloseTo(expected, within(1e-7));
        assertThat(chain.passes()).isLessThan(60);
    }

    @Test
    void onlyStaleMessagesAreComputedAgain() {
        AtomicInteger messages = new AtomicInteger();
        Engines engines = new Engines(List.of(Subject.provider("cpu", false, (instance, threads) -> {
            Engine real = CpuProvider.scalar(instance, 1);
            return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                    (proxy, method, args) -> {
                        messages.addAndGet(method.getName().equals("recompute") ? 1 : 0);
                        return method.invoke(real, args);
                    });
        })), 0);
        Greenkhorn.solve(Problems.clouds(3, 2, 5, 5, 5, 5, 5, 5).withGraph(Graph.chain()),
                Options.defaults().withMethod(Method.CYCLIC).withMaxIterations(7), engines);
        // Both ways along five links at first, and then only outwards from each projected marginal.
        assertThat(messages.get()).isEqualTo(2 * 5 + 7 * 5);
    }

    /** In four dimensions no grid of latent centres applies. */
    @Test
    void aDenseProblemThatCouldNotFinishIsRefused() {
        int[] shape = new int[12];
        Arrays.fill(shape, 40);
        assertThatThrownBy(() -> Greenkhorn.solve(Problems.clouds(4, 4, shape)))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("1.7e+19")
                .hasMessageContaining("chain").hasMessageContaining("allowingLarge()");
    }

    @ParameterizedTest
    @MethodSource("problems")
    void aSolveThatIsTakenUpKeepsWhatItHad(Problem problem) {
        Options options = Options.defaults().withTolerance(1e-10);
        Solution whole = Greenkhorn.solve(problem, options);
        for (Solution part : List.of(Greenkhorn.solve(problem, options.withMaxIterations(whole.iterations() / 2)),
                Greenkhorn.solve(problem, options.withTolerance(1e-8)))) {
            Solution rest = Greenkhorn.solve(problem, options.withWarmStart(part.potentials()));
            assertThat(rest.converged()).isTrue();
            assertThat(rest.transportCost()).isCloseTo(whole.transportCost(), within(1e-8));
            assertThat(rest.iterations()).isLessThanOrEqualTo(part.converged() ? whole.iterations() : Long.MAX_VALUE);
        }
    }
}
