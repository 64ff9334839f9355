package dev.greenkhorn.internal.solver.pairwise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.PairJobs.Solved;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OverrelaxedSinkhornTest {
    private static final CostTensor LINE = CostTensor.of(new int[] {30, 30}, i -> Math.pow(i[0] - i[1], 2));

    /** For the cost [[c, c + 1], [c + 1, c]] and even weights of total m, the plan is m·K/ΣK. */
    @ParameterizedTest
    @CsvSource({"1, 0, 1", "0.3, -5, 1", "2, 1e4, 7"})
    void hasTheDualOfTheClosedForm(double eta, double least, double mass) {
        CostTensor cost = CostTensor.of(new int[] {3, 3}, i -> i[0] == 2 || i[1] == 0 ? least + 9
                : least + (i[0] + 1 == i[1] ? 0 : 1));
        Solved solved = solve(cost, eta, new double[] {mass / 2, mass / 2, 0}, new double[] {0, mass / 2, mass / 2})
                .orElseThrow();
        double expected = mass * (least - eta * (Math.log(mass * (1 + Math.exp(-1 / eta)) / 2) + 1));
        assertThat(solved.value()).isCloseTo(expected, within(1e-12 * Math.abs(expected)));
    }

    /** Sinkhorn's own iteration, run in NumPy, takes 706 passes to this tolerance. */
    @Test
    void takesAFractionOfSinkhornsPasses() {
        Solved solved = solve(LINE, 2, bump(12, 5), bump(16, 7)).orElseThrow();
        assertThat(solved.error()).isLessThanOrEqualTo(1e-9);
        assertThat(solved.passes()).isLessThan(706 / 4.0);
    }

    /** The plan is diagonal, so OT(a, a) is η times the entropy of a. */
    @Test
    void solvesAHistogramAgainstItselfAtATinyEta() {
        double[] a = bump(12, 5);
        Solved solved = solve(LINE, 1e-3, a, a).orElseThrow();
        double entropy = IntStream.range(0, a.length).mapToDouble(j -> -a[j] * Math.log(a[j])).sum();
        assertThat(solved.value()).isCloseTo(1e-3 * (entropy - 1), within(1e-15));
        assertThat(solved.passes()).isLessThan(10);
    }

    @Test
    void givesUpWhereTheKernelHasLostEntriesThatMatter() {
        assertThat(solve(LINE, 1e-3, bump(5, 5), bump(25, 5))).isEmpty();
    }

    @Test
    void givesUpAtItsLimitOfStepsOrWhenCancelled() {
        SharedKernel kernel = SharedKernel.of(LINE, 2, true).orElseThrow();
        assertThat(OverrelaxedSinkhorn.solve(kernel, bump(12, 5), bump(16, 7), 1e-9, 20, () -> false)).isEmpty();
        assertThat(OverrelaxedSinkhorn.solve(kernel, bump(12, 5), bump(16, 7), 1e-9, 9999, () -> true)).isEmpty();
    }

    private static Optional<Solved> solve(CostTensor cost, double eta, double[] a, double[] b) {
        return OverrelaxedSinkhorn.solve(SharedKernel.of(cost, eta, cost.equals(LINE)).orElseThrow(), a, b, 1e-9,
                Long.MAX_VALUE, () -> false);
    }

    private static double[] bump(double centre, double width) {
        double[] raw = IntStream.range(0, 30).mapToDouble(j -> Math.exp(-Math.pow((j - centre) / width, 2))).toArray();
        double total = IntStream.range(0, 30).mapToDouble(j -> raw[j]).sum();
        return IntStream.range(0, 30).mapToDouble(j -> raw[j] / total).toArray();
    }
}
