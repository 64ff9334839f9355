package dev.greenkhorn.internal.solver.concave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.BruteForceEngine;
import dev.greenkhorn.internal.solver.DualObjective;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.accelerated.SemiDual;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Runs L-BFGS alone, so that no greedy steps can make up for a fault in it. */
class LbfgsTest {
    private static TransportState maximised(Instance instance, double eta, double goal, Options options) {
        TransportState state = Fixtures.start(instance, eta, options);
        LineSearch<SemiDual.Point> search = new LineSearch<>(new SemiDual(state));
        search.start();
        new Lbfgs<>(search).maximise(goal, Double.POSITIVE_INFINITY);
        return state;
    }

    /** With x = π₀₀ and K = exp(2/η), optimality is x(1 − p − q + x) = K(p − x)(q − x). */
    @Test
    void findsTheClosedFormOfTwoPointsASide() {
        double p = 0.7;
        double q = 0.4;
        Instance instance =
                Fixtures.tensor(new double[] {0, 1, 1, 0}, new double[] {p, 1 - p}, new double[] {q, 1 - q});
        for (double eta : new double[] {2, 0.5, 0.1}) {
            double k = Math.exp(2 / eta);
            double b = k * (p + q) + 1 - p - q;
            double x = (b - Math.sqrt(b * b - 4 * (k - 1) * k * p * q)) / (2 * (k - 1));
            TransportState state = maximised(instance, eta, 1e-12, Options.defaults());
            assertThat(new BruteForceEngine(instance).mass(state.iterate(), new int[] {0, 0}))
                    .isCloseTo(x, within(1e-11));
        }
    }

    @Test
    void meetsThreeMarginals() {
        Instance instance = Fixtures.random(2, 4, 5, 3);
        double[][] sums = new BruteForceEngine(instance)
                .marginals(maximised(instance, 0.02, 1e-11, Options.defaults()).iterate());
        for (int k = 0; k < 3; k++) {
            assertThat(sums[k]).containsExactly(instance.weights(k), within(1e-11));
        }
    }

    @Test
    void beatsSinkhorn() {
        int size = 300;
        Random random = new Random(3);
        double[] costs = new double[size * size];
        Arrays.setAll(costs, e -> Math.pow((double) (e / size - e % size) / size, 2));
        Instance instance = Fixtures.tensor(costs, Fixtures.weights(random, size), Fixtures.weights(random, size));
        TransportState state = maximised(instance, 0.01, 1e-8, Options.defaults().withMaxIterations(35));
        assertThat(state.marginalError()).isLessThanOrEqualTo(1e-8);

        // A pass of L-BFGS does the work of two of these steps.
        TransportState sinkhorn = Fixtures.start(instance, 0.01);
        Fixtures.sinkhorn(sinkhorn, 70);
        assertThat(sinkhorn.marginalError()).isGreaterThan(1e-5);
    }

    @Test
    void neverLowersTheDualWhereverItIsStopped() {
        Instance instance = Fixtures.random(4, 6, 7);
        double before = Double.NEGATIVE_INFINITY;
        for (int steps = 1; steps <= 40; steps++) {
            TransportState state = maximised(instance, 0.005, 1e-10, Options.defaults().withMaxIterations(steps));
            state.recompute();
            Iterate iterate = state.iterate();
            double dual = DualObjective.varying(instance, iterate.potentials, iterate.logRatios, iterate.eta);
            assertThat(dual).as("after %d steps", steps).isGreaterThan(before - 1e-14);
            before = dual;
        }
    }
}
