package dev.greenkhorn.internal.solver.concave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.DualObjective;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.accelerated.SemiDual;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class LineSearchTest {
    private static final int STEPS = 10;

    private final TransportState state =
            Fixtures.start(Fixtures.random(1, 6, 7), 0.1, Options.defaults().withMaxIterations(STEPS));
    private final LineSearch<SemiDual.Point> search = new LineSearch<>(new SemiDual(state));

    LineSearchTest() {
        search.start();
    }

    private boolean alongGradient(double multiple) {
        return search.along(Arrays.stream(search.here().gradient).map(slope -> multiple * slope).toArray());
    }

    private double dual() {
        return DualObjective.varying(state.instance(), state.iterate().potentials, state.iterate().logRatios, 0.1);
    }

    /** Over a short step the objective is a line, which rises by all that its slope promised. */
    @Test
    void takesAShortStepWholeInOnePass() {
        double passes = state.passes();
        assertThat(alongGradient(1e-3)).isTrue();
        assertThat(search.length()).isEqualTo(1);
        assertThat(search.gain()).isCloseTo(1, within(1e-3));
        assertThat(state.passes()).isEqualTo(passes + 1);
    }

    @Test
    void shortensAStepThatOvershootsUntilTheDualRises() {
        double before = dual();
        assertThat(alongGradient(500)).isTrue();
        assertThat(search.length()).isLessThan(0.5);
        assertThat(dual()).isGreaterThan(before);
    }

    @Test
    void staysWhereItWasIfNoStepRises() {
        for (int step = 1; step < STEPS - 1; step++) {
            search.measure();
        }
        double[][] before = Tuples.copy(state.iterate().potentials);
        double error = state.marginalError();
        // The first goes downhill. The second overshoots, and then the steps have run out.
        for (double multiple : new double[] {-1, 500}) {
            assertThat(alongGradient(multiple)).isFalse();
            assertThat(state.iterate().potentials).isDeepEqualTo(before);
            assertThat(state.marginalError()).isEqualTo(error);
        }
    }
}
