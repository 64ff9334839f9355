package dev.greenkhorn.internal.solver.greedy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.BruteForceEngine;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.TransportState;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The expected marginals are summed afresh from the potentials. */
class DriftGuardTest {
    private static final double[] HALVES = {0.5, 0.5};

    private static double drift(TransportState state) {
        double[][] sums = new BruteForceEngine(state.instance()).marginals(state.iterate());
        return IntStream.range(0, sums[1].length).mapToDouble(j -> Math.abs(
                state.iterate().logRatios[1][j] - Math.log(sums[1][j] / state.instance().weights(1)[j])))
                .max().orElseThrow();
    }

    private static TransportState started(Instance instance) {
        TransportState state = Fixtures.start(instance, 1);
        state.recompute();
        return state;
    }

    private static void projectRows(TransportState state, int rows, boolean guarded) {
        DriftGuard guard = new DriftGuard(state, state.instance().shape());
        guard.reset();
        Consumer<SelectedBatch> project = guarded ? guard::project : state::project;
        for (int row = 0; row < rows; row++) {
            project.accept(new SelectedBatch(state.instance().shape()).range(0, row, 1));
        }
    }

    /** Checks that the guard keeps the marginals right where the bare update does not. */
    private static void assertOnlyTheGuardIsAccurate(Instance instance, int rows) {
        TransportState bare = started(instance);
        projectRows(bare, rows, false);
        assertThat(drift(bare) < 1e-6).as("the bare update is accurate").isFalse();
        TransportState guarded = started(instance);
        projectRows(guarded, rows, true);
        assertThat(drift(guarded)).isLessThan(1e-10);
    }

    @Test
    void recomputesAnEntryThatOneStepCancels() {
        assertOnlyTheGuardIsAccurate(Fixtures.tensor(new double[] {-50, 0, 0, 0}, HALVES, HALVES), 1);
    }

    @Test
    void recomputesAnEntryThatFallsALittleAtEachStep() {
        double[] costs = new double[16];
        Arrays.setAll(costs, e -> e % 2 == 0 ? -5.0 * (7 - e / 2) : 0);
        assertOnlyTheGuardIsAccurate(Fixtures.tensor(costs, Fixtures.weights(new Random(1), 8), HALVES), 7);
    }

    @Test
    void recomputesNothingAfterMildSteps() {
        TransportState state = started(Fixtures.random(1, 4, 5));
        projectRows(state, 4, true);
        assertThat(state.passes()).as("one pass to start, and four quarters").isEqualTo(2);
        assertThat(drift(state)).isLessThan(1e-14);
    }
}
