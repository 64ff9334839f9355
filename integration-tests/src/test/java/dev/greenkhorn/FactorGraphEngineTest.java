package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Factor graphs by messages, against the oracle on the dense tensor. Every device has a few of these seeds too. */
class FactorGraphEngineTest {
    static IntStream seeds() {
        return IntStream.range(6, 24);
    }

    private static MessageTree tree(Problem problem) {
        return MessageTree.of(PreparedProblem.of(problem, false).instance().cost()).orElseThrow();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void takesTheOraclesSteps(int seed) {
        FactorGraphs.assertSameSteps(Subject.scalar(), seed);
    }

    @Test
    void theSeedsOfEveryDeviceHaveEachKindOfGraph() {
        assertThat(IntStream.range(0, 6).mapToObj(seed -> tree(FactorGraphs.random(seed)).describe()))
                .contains("messages on a tree", "messages round a cycle", "messages on a junction tree of width 2",
                        "messages on a junction tree of width 3");
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4})
    void greedyStepsAndTheOptimumAreTheOracles(int seed) {
        Problem problem = FactorGraphs.random(seed);
        EngineContract.assertSameGreedySteps(Subject.scalar(), problem, Batch.percent(seed == 4 ? 100 : 50));
        Options options = Options.defaults().withTolerance(1e-11);
        Solution found = Subject.scalar().solve(problem, options);
        // The optimum is unique, so the oracle may start anywhere. From a wrong answer it would move away.
        Solution oracle = Subject.ORACLE.solve(problem,
                options.withMethod(Method.CYCLIC).withWarmStart(found.potentials()));
        assertThat(found.engine()).contains("by messages");
        assertThat(found.converged() && oracle.converged()).isTrue();
        assertThat(found.transportCost()).isCloseTo(oracle.transportCost(), within(1e-9));
        assertThat(found.klObjective()).isCloseTo(oracle.klObjective(), within(1e-9));
    }

    /** A held marginal would multiply the work of every edge of the tail by its points. */
    @Test
    void aLoopWithALongTailHoldsNoMarginal() {
        List<Graph.Edge> edges = new ArrayList<>(List.of(new Graph.Edge(0, 2, 1)));
        IntStream.range(1, 12).forEach(k -> edges.add(new Graph.Edge(k - 1, k, 1)));
        Problem clouds = Problems.clouds(1, 2, IntStream.range(0, 12).map(k -> 20).toArray()).withEta(0.2);
        Problem loop = clouds.withGraph(Graph.of(edges));
        assertThat(tree(loop).work()).isEqualTo(20 * 20 * 20 + 9 * 20 * 20);
        // With every marginal fixed, the loop and the tail are problems of their own.
        Options options = Options.defaults().withTolerance(1e-10);
        List<Measure> measures = clouds.marginals();
        double parts = Greenkhorn.solve(Problem.of(measures.subList(0, 3)).withEta(0.2), options).transportCost()
                + Greenkhorn.solve(Problem.of(measures.subList(2, 12)).withGraph(Graph.chain()).withEta(0.2), options)
                        .transportCost();
        assertThat(Greenkhorn.solve(loop, options).transportCost()).isCloseTo(parts, within(1e-8));
    }

    /** The other factor is over two marginals or over three, so that the graph is a tree or is wider. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void anEdgeKeepsItsGridBesideOtherFactors(int arity) {
        Measure grid = Measure.uniform(IntStream.range(0, 1600).mapToObj(j -> new double[] {j / 40 / 40.0,
            j % 40 / 40.0}).toArray(double[][]::new));
        List<Measure> small = Problems.measures(1, 2, 8, 3);
        Problem problem = Problem.of(grid, grid, small.get(0), small.get(1)).withEta(0.5)
                .withGraph(Graph.of(List.of(new Graph.Edge(0, 1, 1))))
                .withFactors(Factor.of(index -> index[0] % 3 * index[arity - 1] * 0.1,
                        IntStream.rangeClosed(1, arity).toArray()));
        Solution found = Greenkhorn.solve(problem, Options.defaults().withDevice(Device.CPU));
        assertThat(found.converged()).isTrue();
        assertThat(found.engine()).contains("on a grid", arity == 2 ? "on a tree" : "on a junction tree");
    }
}
