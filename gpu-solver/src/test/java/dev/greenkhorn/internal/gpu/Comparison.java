package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.MarginalSummary;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Takes an engine and the oracle through every operation side by side. */
final class Comparison {
    private static final int STEPS = 24;

    private Comparison() {}

    static void compare(Engine engine, Instance instance, double eta, boolean single) {
        int[] shape = instance.shape();
        Engine oracle = new ReferenceProvider().open(0, instance, 1);
        Iterate found = new Iterate(shape, eta);
        Iterate right = new Iterate(shape, eta);
        found.single = single;
        engine.recompute(found);
        oracle.recompute(right);
        assertSame(found, right);

        for (int k = 0; k < shape.length; k++) {
            int[] batch = IntStream.range(0, shape[k]).filter(j -> j % 3 == 0).toArray();
            double[][] before = Tuples.copy(right.logRatios);
            engine.project(found, k, batch, batch.length);
            oracle.project(right, k, batch, batch.length);
            // As in the loop, an entry that fell far has lost digits by right, and is recomputed.
            for (int l = 0; l < shape.length; l++) {
                double[] was = before[l];
                double[] is = right.logRatios[l];
                int[] fallen = IntStream.range(0, l == k ? 0 : shape[l]).filter(j -> is[j] < was[j] - 4).toArray();
                engine.recompute(found, l, fallen, fallen.length);
            }
            assertSame(found, right);

            engine.balance(found, (k + 1) % shape.length);
            oracle.balance(right, (k + 1) % shape.length);
            assertSame(found, right);
        }

        // Loading calls must see a new η and new potentials, and a partial one must leave the other entries alone.
        for (Iterate iterate : List.of(found, right)) {
            iterate.eta *= 1.5;
            iterate.potentials[0][0] += 0.25;
        }
        int[] last = {shape[1] - 1, -1};
        engine.recompute(found, 1, last, 1);
        oracle.recompute(right, 1, last, 1);
        assertSame(found, right);

        engine.balance(found, 0);
        oracle.balance(right, 0);
        double cost = oracle.evaluate(right);
        assertThat(engine.evaluate(found)).isCloseTo(cost, within(tolerance(found) * (1 + Math.abs(cost))));
        assertSame(found, right);
    }

    /**
     * Takes steps that leave the marginals on the device, and returns the passes that it spent on ruined entries.
     *
     * @param spike the first point's potential at the start
     */
    static double compareSteps(Engine engine, Instance instance, double eta, double spike, int[] sizes,
            boolean single) {
        Engine oracle = new ReferenceProvider().open(0, instance, 1);
        Iterate found = new Iterate(instance.shape(), eta);
        Iterate right = new Iterate(instance.shape(), eta);
        found.single = single;
        found.potentials[0][0] = spike;
        right.potentials[0][0] = spike;
        engine.recompute(found);
        oracle.recompute(right);
        StepRequest request = new StepRequest(sizes, 4, 1e6);
        double tolerance = tolerance(found);
        double recomputed = 0;
        int summaries = 0;
        for (int step = 0; step < STEPS; step++) {
            int k = step % sizes.length;
            int[] batch = found.summary == null ? best(right.scores[k], sizes[k]) : found.summary.batches()[k];
            double gain = Arrays.stream(batch).mapToDouble(j -> right.scores[k][j]).sum();
            StepReport report = engine.step(found, k, batch, batch.length, request).orElseThrow();
            oracle.project(right, k, batch, batch.length);

            recomputed += report.recomputedPasses();
            assertThat(report.gain()).isCloseTo(gain, within(tolerance * (1 + gain)));
            assertThat(found.potentials[k]).containsExactly(right.potentials[k], within(tolerance));
            if (found.summary == null) {
                assertSame(found, right);
            } else {
                assertSummarises(found.summary, instance, right, sizes, tolerance);
                summaries++;
            }
        }
        assertThat(summaries).isGreaterThan(STEPS / 2);
        return recomputed;
    }

    static void assertSummarises(MarginalSummary summary, Instance instance, Iterate right, int[] sizes,
            double tolerance) {
        for (int k = 0; k < sizes.length; k++) {
            double[] a = instance.weights(k);
            double[] x = right.logRatios[k];
            double[] scores = right.scores[k];
            double mass = IntStream.range(0, a.length).mapToDouble(j -> a[j] * Math.exp(x[j])).sum();
            double error = IntStream.range(0, a.length).mapToDouble(j -> a[j] * Math.abs(Math.expm1(x[j]))).sum();
            double most = Arrays.stream(best(scores, sizes[k])).mapToDouble(j -> scores[j]).sum();
            assertThat(summary.mass()).isCloseTo(mass, within(tolerance * (1 + mass)));
            assertThat(summary.errors()[k]).isCloseTo(error, within(tolerance * (1 + mass)));
            assertThat(summary.batches()[k]).hasSize(sizes[k]).isSorted().doesNotHaveDuplicates();
            assertThat(summary.batchScores()[k]).isCloseTo(most, within(10 * tolerance * most));
            assertThat(Arrays.stream(summary.batches()[k]).mapToDouble(j -> scores[j]).sum())
                    .isCloseTo(most, within(10 * tolerance * most));
        }
    }

    private static int[] best(double[] scores, int count) {
        return IntStream.range(0, scores.length).boxed().sorted(Comparator.comparingDouble(j -> -scores[j]))
                .limit(count).mapToInt(j -> j).sorted().toArray();
    }

    /** An exponent is rounded at the size of C/η, and a fall of e⁴ magnifies that. */
    static double tolerance(Iterate iterate) {
        return (iterate.single ? 3e-6 : 1e-13) * (10 + 1 / iterate.eta);
    }

    private static void assertSame(Iterate found, Iterate right) {
        double tolerance = tolerance(found);
        for (int k = 0; k < right.potentials.length; k++) {
            assertThat(found.potentials[k]).containsExactly(right.potentials[k], within(tolerance));
            for (int j = 0; j < right.potentials[k].length; j++) {
                double score = right.scores[k][j];
                if (right.logRatios[k][j] == Double.NEGATIVE_INFINITY) {
                    assertThat(found.logRatios[k][j]).isEqualTo(Double.NEGATIVE_INFINITY);
                    assertThat(found.scores[k][j]).isEqualTo(score);
                } else {
                    assertThat(found.logRatios[k][j]).isCloseTo(right.logRatios[k][j], within(tolerance));
                    assertThat(found.scores[k][j]).isCloseTo(score, within(tolerance * (1 + score)));
                }
            }
        }
    }
}
