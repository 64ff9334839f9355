package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.BruteForceEngine;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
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

    private static LineSearch nearOptimum(SolveState state) {
        LineSearch search = new LineSearch(state);
        search.start();
        new SemiDualLbfgs(state, search).maximise(1e-3, Double.POSITIVE_INFINITY);
        return search;
    }

    private static SparseHessian hessian(SolveState state, LineSearch search, double logFloor) {
        ShortList list = ShortList.scan(state.instance(), search.dual.logScales(search.here()), ETA, -100, 1);
        return new SparseHessian(state, search.dual, search.here(), list, logFloor);
    }

    private static double[] gradientAt(LineSearch search, double length, double[] direction) {
        SemiDual.Point point = search.dual.new Point();
        search.dual.move(search.here(), length, direction);
        search.dual.measure(point);
        return point.gradient;
    }

    @ParameterizedTest
    @MethodSource("instances")
    void solvingUndoesAChangeOfTheGradient(Instance instance) {
        SolveState state = Fixtures.start(instance, ETA);
        LineSearch search = nearOptimum(state);
        SparseHessian hessian = hessian(state, search, -100);
        double[] direction = new Random(4).doubles(search.dual.weights.length).toArray();
        double[] ridge = new Random(5).doubles(direction.length, 0.001, 0.01).toArray();
        double step = 1e-5;
        double[] change = gradientAt(search, -step, direction);
        Vectors.add(change, -1, gradientAt(search, step, direction));
        Arrays.setAll(change, e -> change[e] / (2 * step) + ridge[e] * direction[e]);

        hessian.factor(ridge);
        hessian.solve(change, 1e-12);
        assertThat(change).containsExactly(direction, within(1e-7));
    }

    @Test
    void reportsTheMassBelowItsFloor() {
        Instance instance = Fixtures.random(1, 6, 8);
        SolveState state = Fixtures.start(instance, ETA);
        LineSearch search = nearOptimum(state);
        double light = 0;
        for (int e = 0; e < 6 * 8; e++) {
            double mass = new BruteForceEngine(instance).mass(state.iterate(), new int[] {e / 8, e % 8});
            light += mass < 0.01 ? mass : 0;
        }
        assertThat(light).isGreaterThan(0.01);
        assertThat(hessian(state, search, Math.log(0.01)).missing()).isCloseTo(light, within(1e-14));
    }
}
