package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A cancellation leaves no grace, reaches queries, and spoils nothing. */
class CancellationTest {
    private static final Problem PROBLEM = Problem.of(cloud(1), cloud(2)).withEta(0.05);
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);

    private static Measure cloud(long seed) {
        Random random = new Random(seed);
        return Measure.uniform(Stream.generate(() -> random.doubles(3).toArray()).limit(300).toArray(double[][]::new));
    }

    @Test
    void aSolveIsNotEvenMeasured() {
        assertThat(Greenkhorn.solve(PROBLEM, CPU.withCancellation(() -> true)).isMeasured()).isTrue();
        try (Cancellation cancellation = Cancellation.open()) {
            Solution solution = Greenkhorn.solve(PROBLEM, CPU.withListener(progress -> cancellation.cancel()));
            assertThat(solution.stop()).isEqualTo(Solution.Stop.CANCELLED);
            assertThat(solution.isMeasured()).isFalse();
        }
        assertThat(Greenkhorn.solve(PROBLEM, CPU).converged()).isTrue();
    }

    @Test
    void aQueryThrowsAndThePlanStaysValid() {
        Plan plan = Greenkhorn.solve(PROBLEM, CPU).plan();
        try (Cancellation cancellation = Cancellation.open()) {
            cancellation.cancel();
            assertThatThrownBy(() -> plan.barycentricMap(0, 1)).isInstanceOf(CancellationException.class);
            assertThatThrownBy(() -> plan.top(5)).isInstanceOf(CancellationException.class);
        }
        Plan undisturbed = Greenkhorn.solve(PROBLEM, CPU).plan();
        assertThat(plan.barycentricMap(0, 1)).isDeepEqualTo(undisturbed.barycentricMap(0, 1));
        assertThat(plan.top(5)).isEqualTo(undisturbed.top(5));
    }

    @Test
    void anOuterCancellationCoversAnInnerOne() {
        try (Cancellation outer = Cancellation.open(); Cancellation inner = Cancellation.open()) {
            assertThat(inner).isNotSameAs(outer);
            assertThatThrownBy(outer::close).hasMessageContaining("innermost first");
            outer.cancel();
            assertThat(Greenkhorn.solve(PROBLEM, CPU).stop()).isEqualTo(Solution.Stop.CANCELLED);
        }
    }
}
