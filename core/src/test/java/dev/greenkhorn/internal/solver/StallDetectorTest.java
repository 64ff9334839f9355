package dev.greenkhorn.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StallDetectorTest {
    private static final double FORBIDDEN = Double.POSITIVE_INFINITY;

    /** Whether it gives up within some passes, if the error is as given at each and the potentials stand still. */
    private static boolean givesUp(int passes, boolean single, UnaryOperator<Double> error) {
        Instance instance = Fixtures.random(1, 3, 4);
        Iterate iterate = new Iterate(instance.shape(), 1);
        iterate.single = single;
        StallDetector detector = new StallDetector(instance, iterate);
        return IntStream.range(0, passes).anyMatch(pass -> detector.isHopeless(error.apply((double) pass), pass));
    }

    /** The same, during Sinkhorn steps on a problem in which 0.4 of the mass can only take the one given cost. */
    private static boolean givesUpOnCrossing(double cost) {
        TransportState state = Fixtures.start(
                Fixtures.tensor(new double[] {0, cost, cost, 0}, new double[] {0.7, 0.3}, new double[] {0.3, 0.7}), 1);
        StallDetector detector = new StallDetector(state.instance(), state.iterate());
        for (int pass = 0; pass < 400; pass += 2) {
            Fixtures.sinkhorn(state, 2);
            if (detector.isHopeless(state.marginalError(), pass)) {
                return true;
            }
        }
        return false;
    }

    @Test
    void givesUpOnAFlatErrorThatRoundingExplains() {
        assertThat(givesUp(100, false, pass -> 1e-16)).isTrue();
        assertThat(givesUp(100, true, pass -> 1e-16)).as("double precision is still to come").isFalse();
        assertThat(givesUp(1000, false, pass -> 1e-16 * Math.pow(0.99, pass))).as("it is still falling").isFalse();
    }

    @Test
    void waitsVeryLongOnAFlatErrorAboveRounding() {
        assertThat(givesUp(200_000, false, pass -> 0.1)).isFalse();
        assertThat(givesUp(260_000, false, pass -> 0.1)).isTrue();
    }

    @Test
    void reportsAFlatWindowOnce() {
        Instance instance = Fixtures.random(1, 3, 4);
        StallDetector detector = new StallDetector(instance, new Iterate(instance.shape(), 1));
        detector.isHopeless(0.1, 0);
        assertThat(detector.wentFlat()).isFalse();
        detector.isHopeless(0.1, 40);
        assertThat(detector.wentFlat()).isTrue();
        assertThat(detector.wentFlat()).isFalse();
    }

    @Test
    void tellsAForbiddenCrossingFromAHopelessOneAndFromASlowOne() {
        assertThatThrownBy(() -> givesUpOnCrossing(FORBIDDEN)).isInstanceOf(InfeasibleException.class);
        assertThat(givesUpOnCrossing(1e12)).isTrue();
        assertThat(givesUpOnCrossing(3000)).isFalse();
    }
}
