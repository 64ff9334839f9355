package dev.greenkhorn.internal.solver.barycenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NesterovMomentumTest {
    private final NesterovMomentum momentum = new NesterovMomentum(1);
    private final double[] x = {0};

    private double afterPlainStep(double step) {
        momentum.push(x, new double[] {x[0] + step}, new double[] {1});
        return x[0];
    }

    /** Under a constant step c, the images move by d(t + 1) = c + d(t)·t/(t + 3), so d(t) = c(t + 3)/4 for t ≥ 1. */
    @Test
    void gathersSpeedAlongAConstantDrift() {
        double image = 0;
        for (int t = 0; t < 20; t++) {
            double move = 0.01 * Math.max(4, t + 3) / 4;
            image += move;
            assertThat(afterPlainStep(0.01)).isCloseTo(image + move * t / (t + 3), within(1e-14));
        }
    }

    @Test
    void restartsWhenThePlainStepTurnsBack() {
        IntStream.range(0, 10).forEach(t -> afterPlainStep(0.1));
        double expected = x[0] - 0.001;
        assertThat(afterPlainStep(-0.001)).isEqualTo(expected);
    }

    @Test
    void forgetsItsSpeedWhenCleared() {
        IntStream.range(0, 10).forEach(t -> afterPlainStep(0.1));
        momentum.clear();
        double expected = x[0] + 0.1;
        assertThat(afterPlainStep(0.1)).isEqualTo(expected);
    }

    @Test
    void carriesAnEntryAsIfItsLastMoveWereAtMostOne() {
        afterPlainStep(100);
        assertThat(afterPlainStep(100)).isEqualTo(200.25);
    }
}
