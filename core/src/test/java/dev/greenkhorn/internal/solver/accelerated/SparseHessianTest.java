package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.BruteForceEngine;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.concave.DualChecks;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares the Hessian with differences of the gradient, which the {@link BruteForceEngine} sums. */
class SparseHessianTest {
    private static final double ETA = 0.2;

    static Stream<Instance> instances() {
        Instance pair = Fixtures.random(1, 6, 8);
        double[][] weights = {pair.weights(0), pair.weights(1)};
        return Stream.of(pair, Fixtures.random(2, 8, 6), Fixtures.random(3, 4, 5, 3),
                new Instance(pair.cost(), weights, new double[] {0.5, 2}),
                new Instance(pair.cost(), weights, new double[] {Double.POSITIVE_INFINITY, 1}));
    }

    private static SemiDual.Point nearOptimum(SemiDual dual) {
        Fixtures.sinkhorn(dual.state(), 100);
        SemiDual.Point point = dual.newPoint();
        dual.measure(point);
        return point;
    }

    @ParameterizedTest
    @MethodSource("instances")
    void solvingUndoesAChangeOfTheGradient(Instance instance) {
        SemiDual dual = new SemiDual(Fixtures.start(instance, ETA));
        SemiDual.Point point = nearOptimum(dual);
        double[] direction = new Random(4).doubles(dual.weights.length).toArray();
        if (!instance.isFixed(0)) {
            // With no fixed marginal the objective ignores a constant, so only the other directions have a curvature.
            dual.constrain(point, direction);
        }
        DualChecks.assertHessianUndoesChangeOfGradient(dual, point, direction);
    }

    @ParameterizedTest
    @MethodSource("instances")
    void theSlopeIsTheRateOfRise(Instance instance) {
        SemiDual dual = new SemiDual(Fixtures.start(instance, ETA));
        SemiDual.Point point = dual.newPoint();
        dual.measure(point);
        DualChecks.assertSlopeIsRateOfRise(dual, point, new Random(4).doubles(dual.weights.length).toArray());
    }

    @Test
    void reportsTheMassBelowItsFloor() {
        Instance instance = Fixtures.random(1, 6, 8);
        SemiDual dual = new SemiDual(Fixtures.start(instance, ETA));
        SemiDual.Point point = nearOptimum(dual);
        double light = 0;
        for (int e = 0; e < 6 * 8; e++) {
            double mass = new BruteForceEngine(instance).mass(dual.state().iterate(), new int[] {e / 8, e % 8});
            light += mass < 0.01 ? mass : 0;
        }
        assertThat(light).isGreaterThan(0.01);
        assertThat(dual.scan(point, -100).at(point, Math.log(0.01)).missing()).isCloseTo(light, within(1e-14));
    }
}
