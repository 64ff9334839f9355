package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.SolveState;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The expected Hessian comes from central differences of the gradient. */
class NewtonPreconditionerTest {
    private static final double STEP = 1e-4;

    private static double[] gradient(SemiDual dual, SemiDual.Point from, double length, double[] direction) {
        SemiDual.Point point = dual.new Point();
        dual.move(from, length, direction);
        dual.measure(point);
        return point.gradient;
    }

    private static void assertInvertsTheHessian(Instance instance) {
        SolveState state = Fixtures.start(instance, 0.3);
        // The ridge vanishes at the optimum.
        Fixtures.sinkhorn(state, 300);
        SemiDual dual = new SemiDual(state);
        SemiDual.Point optimum = dual.new Point();
        dual.measure(optimum);
        NewtonPreconditioner newton = new NewtonPreconditioner(state, dual);
        newton.factor(optimum);

        double[] direction = new Random(1).doubles(dual.weights.length, -1, 1).toArray();
        dual.centre(direction);
        double[] behind = gradient(dual, optimum, -STEP, direction);
        double[] ahead = gradient(dual, optimum, STEP, direction);
        double[] found = new double[direction.length];
        Arrays.setAll(found, e -> (behind[e] - ahead[e]) / (2 * STEP));
        newton.solve(found);
        dual.centre(found);
        assertThat(found).containsExactly(direction, within(1e-7));
    }

    @Test
    void invertsTheHessianOfTwoMarginals() {
        assertInvertsTheHessian(Fixtures.random(1, 6, 7));
    }

    @Test
    void invertsTheHessianOfThreeMarginalsWhicheverIsThePivot() {
        assertInvertsTheHessian(Fixtures.random(2, 4, 5, 3));
        assertInvertsTheHessian(Fixtures.random(3, 3, 9, 4));
    }

    @Test
    void invertsTheHessianOfSoftMarginals() {
        Instance fixed = Fixtures.random(4, 6, 7);
        assertInvertsTheHessian(new Instance(
                fixed.cost(), new double[][] {fixed.weights(0), fixed.weights(1)}, new double[] {0.5, 2}));
    }

    @Test
    void isDueOnlyAfterPassesHaveBeenSpent() {
        SolveState state = Fixtures.start(Fixtures.random(1, 6, 7), 1);
        NewtonPreconditioner newton = new NewtonPreconditioner(state, new SemiDual(state));
        assertThat(newton.isDue()).isFalse();
        state.worked(4);
        assertThat(newton.isDue()).isTrue();
        newton.clear();
        assertThat(newton.isDue()).isFalse();
    }
}
