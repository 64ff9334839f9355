package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The paper's statements, on seeded runs of the tuned engine. Each is checked on whole tensors that {@link History}
 * builds. The theorems' bounds are loose, so the last tests show which checks catch a solver that is broken.
 */
class TheoremsTest {
    private static final double TOLERANCE = 1e-4;
    /** Far above the rounding of sums of a few hundred terms. */
    private static final double ROUNDING = 1e-12;

    static IntStream seeds() {
        return IntStream.range(0, 60);
    }

    /** ‖C‖/η is from 0.03, where the bounds are at their tightest, to 10. */
    private static Problem problem(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int m = 2 + seed % 3;
        int[] shape = random.ints(m, 2, new int[] {12, 7, 5}[m - 2]).toArray();
        double scale = Math.pow(10, random.nextDouble(-1, 1));
        return Problems.tensor(Arrays.stream(Problems.values(seed, shape)).map(c -> scale * c).toArray(), shape)
                .withEta(scale * Math.pow(10, random.nextDouble(-1, 1.5)));
    }

    private static int[] batch(int seed) {
        SplittableRandom random = new SplittableRandom(-seed);
        return Arrays.stream(problem(seed).tensor().orElseThrow().shape())
                .map(n -> seed / 3 % 3 == 0 ? n : seed / 3 % 3 == 1 ? 1 : 1 + random.nextInt(n)).toArray();
    }

    private static History run(int seed, Method method, Subject subject) {
        Problem problem = problem(seed);
        return new History(problem, options -> subject.solve(problem, options), Options.defaults().withMethod(method)
                .withBatch(Batch.of(batch(seed))).withTolerance(TOLERANCE).withMaxIterations(2000));
    }

    private static History greedy(int seed) {
        History history = run(seed, Method.GREEDY, Subject.vector());
        assertThat(history.solution.converged()).isTrue();
        return history;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void proposition31(int seed) {
        checkProjections(greedy(seed));
    }

    /** (3.10) and (3.11). */
    private static void checkProjections(History history) {
        for (int t = 0; t < history.steps.size(); t++) {
            History.Step step = history.steps.get(t);
            int k = step.marginal();
            double[] before = history.plan(t);
            double[] after = history.plan(t + 1);
            double[] marginal = history.marginal(before, k);
            for (int e = 0; e < before.length; e++) {
                int j = history.index(e, k);
                double factor = Arrays.binarySearch(step.batch(), j) < 0 ? 1 : history.weights[k][j] / marginal[j];
                assertThat(after[e]).isCloseTo(before[e] * factor, within(ROUNDING));
            }
            assertThat(History.kl(after, before)).isCloseTo(score(history, t), within(ROUNDING));
        }
    }

    /** KL(a|L, r|L). */
    private static double score(History history, int t) {
        int k = history.steps.get(t).marginal();
        double[] marginal = history.marginal(history.plan(t), k);
        return Arrays.stream(history.steps.get(t).batch())
                .mapToDouble(j -> History.kl(history.weights[k][j], marginal[j])).sum();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachStepGainsItsScore(int seed) {
        checkPythagoras(greedy(seed));
    }

    /** KL(π*,πᵗ) − KL(π*,πᵗ⁺¹) = KL(a|L, r|L), and the listener is told that gain and the dual that goes with it. */
    private static void checkPythagoras(History history) {
        for (int t = 0; t < history.steps.size(); t++) {
            double score = score(history, t);
            assertThat(history.distance(t) - history.distance(t + 1)).isCloseTo(score, within(ROUNDING));
            assertThat(history.steps.get(t).gain()).isCloseTo(score, within(ROUNDING));
            assertThat(history.steps.get(t).dual() / history.eta + history.distance(t + 1))
                    .isCloseTo(IntStream.range(0, history.shape.length).mapToDouble(k -> IntStream
                            .range(0, history.shape[k]).mapToDouble(j -> history.weights[k][j] * history.optimum[k][j])
                            .sum()).sum(), within(ROUNDING));
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noBatchScoresHigher(int seed) {
        checkGreedy(greedy(seed), batch(seed));
    }

    /** Step 3 of Algorithm 1, by trying every batch of every marginal. */
    private static void checkGreedy(History history, int[] sizes) {
        for (int t = 0; t < history.steps.size(); t++) {
            double best = 0;
            for (int k = 0; k < sizes.length; k++) {
                double[] marginal = history.marginal(history.plan(t), k);
                for (int set = 0; set < 1 << marginal.length; set++) {
                    double sum = 0;
                    for (int j = 0; Integer.bitCount(set) == sizes[k] && j < marginal.length; j++) {
                        sum += (set >> j & 1) * History.kl(history.weights[k][j], marginal[j]);
                    }
                    best = Math.max(best, sum);
                }
            }
            assertThat(score(history, t)).isCloseTo(best, within(1e-7 * best));
        }
    }

    /** With M₁ and M₂ as measured along the run. */
    @ParameterizedTest
    @MethodSource("seeds")
    void theorems41And42(int seed) {
        History history = greedy(seed);
        int[] sizes = batch(seed);
        int[] batches = IntStream.range(0, sizes.length).map(k -> (history.shape[k] - 1) / sizes[k] + 1).toArray();
        double m1 = Stream.concat(history.potentials.stream(), Stream.<double[][]>of(history.optimum))
                .mapToDouble(History::size).max().orElseThrow();
        double m2 = IntStream.range(0, history.potentials.size()).mapToDouble(history::gap).max().orElseThrow();
        checkRate(history, -(2 * history.costNorm / history.eta + 3 * m1) - Math.log(Arrays.stream(batches).sum() - 1),
                1);
        assertThat((double) history.steps.size()).isLessThanOrEqualTo(
                2 + Arrays.stream(batches).max().orElseThrow() * 5 * m2 / TOLERANCE * (2 + m2 * history.eta));
    }

    private static void checkRate(History history, double logGap, int steps) {
        for (int t = 0; t <= history.steps.size(); t += steps) {
            assertThat(history.distance(t)).as("step %d", t).isLessThanOrEqualTo(
                    Math.pow(1 - Math.exp(logGap), (double) t / steps) * history.distance(0) + ROUNDING);
        }
    }

    /** The library's own bounds, which {@link GuaranteeTest} holds to the printed formulas. */
    @ParameterizedTest
    @MethodSource("seeds")
    void theorems44And45AndTheCyclicRate(int seed) {
        boolean whole = Arrays.equals(batch(seed), problem(seed).tensor().orElseThrow().shape());
        for (History history : List.of(greedy(seed), run(seed, Method.CYCLIC, Subject.vector()))) {
            Guarantee guarantee = history.solution.guarantee();
            assertThat(guarantee.rates().isEmpty()).isEqualTo(!guarantee.unmet().isEmpty() && !whole
                    && (history.shape.length > 2 || guarantee.unmet().get(0).contains("4.9")));
            guarantee.rates().forEach(rate -> checkRate(history, rate.logGap(), rate.steps()));
            guarantee.stepBounds().forEach(
                    bound -> assertThat((double) history.steps.size()).isLessThanOrEqualTo(bound.steps()));
        }
    }

    /** The least Σ‖v_k*‖∞ is ‖⊕v*‖∞. With two marginals, the best shift leaves this for the larger norm. */
    @ParameterizedTest
    @MethodSource("seeds")
    void lemmaC1(int seed) {
        History history = greedy(seed);
        int m = history.shape.length;
        double steepness = history.costNorm / history.eta;
        double[] optimal = history.plan(history.optimum);
        IntStream.range(0, m).forEach(
                k -> assertThat(history.marginal(optimal, k)).containsExactly(history.weights[k], within(ROUNDING)));
        assertThat(History.size(history.optimum)).isLessThanOrEqualTo((4 * m - 3) * steepness);
        if (m == 2) {
            double[] both = DoubleStream.concat(Arrays.stream(history.optimum[0]),
                    Arrays.stream(history.optimum[1]).map(v -> -v)).sorted().toArray();
            assertThat((both[both.length - 1] - both[0]) / 2).isLessThanOrEqualTo(1.5 * steepness);
        }
    }

    /** Cyclic steps are true projections, so only the check of the choice can tell them from greedy ones. */
    @Test
    void aChoiceThatIsNotGreedyIsCaught() {
        for (int seed : new int[] {3, 4, 5}) {
            History history = run(seed, Method.CYCLIC, Subject.vector());
            checkPythagoras(history);
            assertThatThrownBy(() -> checkGreedy(history, batch(seed))).isInstanceOf(AssertionError.class);
        }
    }

    /** Such an update still converges, within the bounds. The identities catch it. */
    @Test
    void anUpdateThatIsOffByAFactorIsCaught() {
        for (double factor : new double[] {0.5, 0.999, 1.001}) {
            History history = run(3, Method.GREEDY, scaling(factor));
            assertThat(history.solution.converged()).isTrue();
            assertThat((double) history.steps.size()).isLessThan(history.solution.iterationBound().orElseThrow());
            assertThatThrownBy(() -> checkProjections(history)).isInstanceOf(AssertionError.class);
            assertThatThrownBy(() -> checkPythagoras(history)).isInstanceOf(AssertionError.class);
        }
    }

    /** An engine whose projections move the potentials by a factor too much. */
    private static Subject scaling(double factor) {
        return new Subject(new Engines(List.of(Subject.provider("cpu", false, (instance, threads) -> {
            Engine real = CpuProvider.scalar(instance, 1);
            return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                    (proxy, method, args) -> {
                        if (!method.getName().equals("project")) {
                            return method.invoke(real, args);
                        }
                        Iterate iterate = (Iterate) args[0];
                        int k = (int) args[1];
                        Arrays.stream((int[]) args[2], 0, (int) args[3])
                                .forEach(j -> iterate.potentials[k][j] -= factor * iterate.logRatios[k][j]);
                        real.recompute(iterate);
                        return null;
                    });
        })), 0), Device.CPU);
    }
}
