package dev.greenkhorn.internal.solver.concave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.Random;

/** Compares what a {@link ConcaveDual} says of its derivatives with differences of its own measurements. */
public final class DualChecks {
    private static final double STEP = 1e-5;

    private DualChecks() {}

    /** The slope along a direction is the central difference of the objective. */
    public static <P extends DualPoint> void assertSlopeIsRateOfRise(ConcaveDual<P> dual, P point, double[] direction) {
        double rise = dual.rise(at(dual, point, -STEP, direction), at(dual, point, STEP, direction));
        assertThat(Math.abs(rise)).isGreaterThan(1e-4 * STEP);
        assertThat(dual.slope(point, direction)).isCloseTo(rise / (2 * STEP), within(1e-8));
    }

    /** Solving with the Hessian turns the central difference of the gradient back into its direction. */
    public static <P extends DualPoint> void assertHessianUndoesChangeOfGradient(ConcaveDual<P> dual, P point,
            double[] direction) {
        assertHessianUndoesChangeOfGradient(dual, point, direction, 1e-7);
    }

    /** The same, for a Hessian that is only this accurate. */
    public static <P extends DualPoint> void assertHessianUndoesChangeOfGradient(ConcaveDual<P> dual, P point,
            double[] direction, double tolerance) {
        Hessian hessian = dual.scan(point, -100).at(point, -100);
        double[] ridge = new Random(5).doubles(direction.length, 0.001, 0.01).toArray();
        double[] change = at(dual, point, -STEP, direction).gradient;
        Vectors.add(change, -1, at(dual, point, STEP, direction).gradient);
        Arrays.setAll(change, e -> change[e] / (2 * STEP) + ridge[e] * direction[e]);

        hessian.factor(ridge);
        hessian.solve(change, 1e-12);
        assertThat(change).containsExactly(direction, within(tolerance));
    }

    private static <P extends DualPoint> P at(ConcaveDual<P> dual, P from, double length, double[] direction) {
        P point = dual.newPoint();
        dual.move(from, Arrays.stream(direction).map(x -> length * x).toArray());
        dual.measure(point);
        return point;
    }
}
