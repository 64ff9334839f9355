package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.BruteForceEngine;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.concave.DualChecks;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the slope and the Hessian with differences, for a balanced barycenter and for unbalanced ones. */
class BarycenterDualTest {
    private static final double ETA = 0.2;

    /** A dual whose state has taken this many projections. */
    private static BarycenterDual after(int projections, double rho) {
        Instance star = Fixtures.star(ETA, rho).instance();
        List<Instance> pairs = IntStream.rangeClosed(1, 3).mapToObj(k -> star.pair(k, 0, 3)).toList();
        BarycenterState state = new BarycenterState(star, new double[] {0.2, 0.5, 0.3},
                pairs.stream().map(pair -> MeasurePair.plain(pair, 1)).toList(),
                pairs.stream().<Engine>map(BruteForceEngine::new).toList(),
                pairs.stream().map(pair -> new Iterate(pair.shape(), ETA)).toList(),
                Fixtures.settings(star, Options.defaults()));
        BarycenterDual dual = new BarycenterDual(state, pairs, 1);
        double[] step = new double[state.potentials.length];
        for (int taken = 0; taken < projections; taken++) {
            BarycenterDual.Point point = measured(dual);
            dual.project(point, step);
            dual.move(point, step);
        }
        return dual;
    }

    private static BarycenterDual.Point measured(BarycenterDual dual) {
        BarycenterDual.Point point = dual.newPoint();
        dual.measure(point);
        return point;
    }

    private static double[] direction(BarycenterDual dual, BarycenterDual.Point point) {
        double[] direction = new Random(4).doubles(point.gradient.length).toArray();
        dual.constrain(point, direction);
        return direction;
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.POSITIVE_INFINITY, 1e12, 5, 0.3})
    void theSlopeIsTheRateOfRise(double rho) {
        BarycenterDual dual = after(0, rho);
        BarycenterDual.Point point = measured(dual);
        DualChecks.assertSlopeIsRateOfRise(dual, point, direction(dual, point));
    }

    /** Under a slack the Hessian leaves out a term that vanishes at the optimum, so it is compared there. */
    @ParameterizedTest
    @ValueSource(doubles = {Double.POSITIVE_INFINITY, 5, 0.3})
    void solvingUndoesAChangeOfTheGradient(double rho) {
        BarycenterDual dual = after(500, rho);
        BarycenterDual.Point point = measured(dual);
        DualChecks.assertHessianUndoesChangeOfGradient(dual, point, direction(dual, point));
    }
}
