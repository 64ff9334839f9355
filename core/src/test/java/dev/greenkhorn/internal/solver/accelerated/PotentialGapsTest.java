package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.TransportState;
import org.junit.jupiter.api.Test;

class PotentialGapsTest {
    @Test
    void narrowsOnlyAGapThatNoCostCanBridgeAndOnlyToWhereNoneCan() {
        double[] thirds = {1.0 / 3, 1.0 / 3, 1.0 / 3};
        Instance instance = Fixtures.tensor(
                new double[] {0, 1, Double.POSITIVE_INFINITY, 2, 0, 1, 1, 3, 0}, thirds, thirds);
        TransportState state = Fixtures.start(instance, 0.01);
        double[] potentials = state.iterate().potentials[1 - instance.pivot()];
        System.arraycopy(new double[] {1e9, 0, 1e9 + 290}, 0, potentials, 0, 3);
        PotentialGaps.narrow(state);
        assertThat(potentials[2] - potentials[0]).isCloseTo(290, within(1e-6));
        // The costs span 300 η, and exp(−37) is below a double's rounding.
        assertThat(potentials[0] - potentials[1]).isBetween(337.0, 400.0);
    }
}
