package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.graph.GraphEngine;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Seeded random factor graphs that are thin, and have few enough tuples for the oracle. */
final class FactorGraphs {
    private static final int MARGINALS = 7;

    private FactorGraphs() {}

    /**
     * Each marginal shares one factor, or none, with some of the three before it. They are then shuffled. The seed also
     * says whether there are triples, a closing edge, forbidden entries, and free or soft marginals.
     */
    static Problem random(int seed) {
        Random random = new Random(1000L * seed + 17);
        int[] shape = random.ints(MARGINALS, 2, 6).toArray();
        List<Integer> names = new ArrayList<>(IntStream.range(0, MARGINALS).boxed().toList());
        Collections.shuffle(names, random);
        List<int[]> scopes = new ArrayList<>(List.of(new int[] {random.nextInt(MARGINALS)}, new int[] {0, 1}));
        for (int k = 2; k < MARGINALS; k++) {
            int[] before = random.ints(Math.max(0, k - 3), k).distinct().limit(2).toArray();
            int kind = random.nextInt(2 + seed % 3 * 3);
            if (kind >= 5) {
                scopes.add(new int[] {before[0], k, before[1]});
            } else if (kind > 0 || random.nextInt(3) > 0) {
                scopes.add(new int[] {k, before[0]});
            }
            if (kind >= 2 && kind < 5) {
                scopes.add(new int[] {before[1], k});
            }
        }
        if (seed % 2 == 1) {
            scopes.add(new int[] {MARGINALS - 1, 0});
        }
        double forbidden = seed % 4 >= 2 ? 0.1 : 0;
        Problem problem = Problem.ofFactors(scopes.stream().map(scope -> Arrays.stream(scope).map(names::get).toArray())
                .map(scope -> table(random, shape, scope, scope.length > 1 ? forbidden : 0)).toList(),
                Arrays.stream(shape).mapToObj(n -> Measure.ofWeights(Problems.weights(random, n))).toList())
                .withEta(0.3);
        return seed % 5 == 3 ? problem.withFree(names.get(2)) : seed % 5 == 4 ? problem.withUnbalanced(0.8) : problem;
    }

    /** Takes every kind of step, at two values of η, and compares the whole iterate with the oracle's after each. */
    static void assertSameSteps(Subject subject, int seed) {
        Instance instance = PreparedProblem.of(random(seed), false).instance();
        Random random = new Random(seed);
        Iterate expected = new Iterate(instance.shape(), 0.3);
        Iterate found = new Iterate(expected);
        try (Engine oracle = new ReferenceProvider().open(0, instance, 1);
                Engine engine = new GraphEngine(instance, MessageTree.of(instance.cost()).orElseThrow(),
                        pair -> subject.engines().open(subject.device(), pair, 2, note -> { }))) {
            assertThat(engine.name()).startsWith(subject.device().kind()).doesNotContain("on the host");
            for (double eta : new double[] {0.3, 5e-4}) {
                expected.eta = eta;
                found.eta = eta;
                int k = random.nextInt(MARGINALS);
                int l = random.nextInt(MARGINALS);
                for (BiConsumer<Engine, Iterate> step : List.<BiConsumer<Engine, Iterate>>of(
                        (each, at) -> each.balance(at, k), (each, at) -> each.relax(at, l, 0.5),
                        (each, at) -> each.balance(at, l))) {
                    step.accept(oracle, expected);
                    step.accept(engine, found);
                    assertSame(found, expected);
                }
                assertThat(engine.evaluate(found)).isCloseTo(oracle.evaluate(expected), within(1e-12 / eta));
            }
        }
    }

    private static void assertSame(Iterate found, Iterate expected) {
        for (int k = 0; k < MARGINALS; k++) {
            for (int j = 0; j < expected.potentials[k].length; j++) {
                assertThat(found.potentials[k][j]).isCloseTo(expected.potentials[k][j], within(1e-12 / found.eta));
                assertThat(found.logRatios[k][j]).isNotNaN()
                        .isCloseTo(expected.logRatios[k][j], within(1e-12 / found.eta));
            }
        }
    }

    private static Factor table(Random random, int[] shape, int[] scope, double forbidden) {
        int[] sizes = Arrays.stream(scope).map(k -> shape[k]).toArray();
        double[] costs = random.doubles(Arrays.stream(sizes).reduce(1, (a, b) -> a * b))
                .map(cost -> cost > 1 - forbidden ? Double.POSITIVE_INFINITY : 2 * cost - 0.5).toArray();
        return scope.length == 1 ? Factor.of(costs, scope[0]) : Factor.of(CostTensor.of(sizes, costs), scope);
    }
}
