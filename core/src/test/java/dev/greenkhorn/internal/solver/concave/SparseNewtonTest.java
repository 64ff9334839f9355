package dev.greenkhorn.internal.solver.concave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.BruteForceEngine;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.accelerated.SemiDual;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Runs Newton steps alone, so that no other method can make up for a fault in them. */
class SparseNewtonTest {
    private static final int PATIENCE = 30;

    private static TransportState maximised(Instance instance, double eta, double goal, Options options) {
        TransportState state = Fixtures.start(instance, eta, options);
        LineSearch<SemiDual.Point> search = new LineSearch<>(new SemiDual(state));
        search.start();
        new SparseNewton<>(search).maximise(goal, PATIENCE);
        return state;
    }

    private static void assertMeetsMarginals(Instance instance, double eta) {
        double[][] sums = new BruteForceEngine(instance)
                .marginals(maximised(instance, eta, 1e-11, Options.defaults()).iterate());
        for (int k = 0; k < sums.length; k++) {
            assertThat(sums[k]).containsExactly(instance.weights(k), within(1e-11));
        }
    }

    @Test
    void meetsTwoMarginalsAndThree() {
        assertMeetsMarginals(Fixtures.random(1, 9, 12), 1e-3);
        assertMeetsMarginals(Fixtures.random(2, 4, 5, 3), 1e-2);
    }

    /** The marginals leave one plan, in which 0.001 must take the cost of 100 η. */
    @Test
    void carriesALittleMassALongWay() {
        Instance instance = Fixtures.tensor(new double[] {0, 100, Double.POSITIVE_INFINITY, 0},
                new double[] {0.501, 0.499}, new double[] {0.5, 0.5});
        TransportState state = maximised(instance, 1, 1e-8, Options.defaults().withMaxIterations(40));
        assertThat(new BruteForceEngine(instance).mass(state.iterate(), new int[] {0, 1}))
                .isCloseTo(0.001, within(1e-8));
    }

    @Test
    void beatsLbfgsOnANearlySparsePlan() {
        int size = 40;
        Random random = new Random(3);
        double[] costs = new double[size * size];
        Arrays.setAll(costs, e -> Math.pow(e / size - e % size, 2));
        Instance instance = Fixtures.tensor(costs, Fixtures.weights(random, size), Fixtures.weights(random, size));
        Options options = Options.defaults().withMaxIterations(50);
        assertThat(maximised(instance, 1, 1e-10, options).marginalError()).isLessThanOrEqualTo(1e-10);

        TransportState state = Fixtures.start(instance, 1, options);
        LineSearch<SemiDual.Point> search = new LineSearch<>(new SemiDual(state));
        search.start();
        new Lbfgs<>(search).maximise(1e-10, Double.POSITIVE_INFINITY);
        assertThat(state.marginalError()).isGreaterThan(1e-4);
    }

    @Test
    void standsAsideWhileThePlanIsTooDenseToList() {
        double[] even = new double[600];
        Arrays.fill(even, 1.0 / even.length);
        TransportState state =
                Fixtures.start(Fixtures.tensor(new Random(5).doubles(600 * 600).toArray(), even, even), 10);
        LineSearch<SemiDual.Point> search = new LineSearch<>(new SemiDual(state));
        search.start();
        SparseNewton<SemiDual.Point> newton = new SparseNewton<>(search);
        assertThat(newton.applies()).isTrue();
        newton.maximise(1e-14, PATIENCE);
        assertThat(newton.applies()).isFalse();
        state.enterStage(EpsilonSchedule.none(1), "a test");
        assertThat(newton.applies()).isTrue();
    }
}
