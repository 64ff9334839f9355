package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.solver.MarginalTargets;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.Vectors;
import dev.greenkhorn.internal.solver.concave.ConcaveDual;
import dev.greenkhorn.internal.solver.concave.Curvature;
import dev.greenkhorn.internal.solver.concave.DualPoint;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The dual objective of m identical marginals under a symmetric cost, in the one potential v that they share. The
 * dual is concave and no permutation changes it, so the mean of unequal potentials is at least as good as they are.
 *
 * <p>It is taken at the best constant that can be added to v. It then rises with ⟨a, v⟩ − log(mass)/m, or for soft
 * marginals with −log(total of t)/κ − log(mass)/m. Each point measures its masses as shares of their own total.
 */
final class SymmetricDual implements ConcaveDual<SymmetricDual.Point> {
    /** A point at which the objective has been measured. */
    static final class Point extends DualPoint {
        final double[] potential;
        /** The logarithm of the plan's mass, which is also that of the targets. */
        double logTotal;

        private Point(int points) {
            super(points);
            potential = new double[points];
        }
    }

    private final TransportState state;
    private final SortedTuples way;
    private final Instance instance;
    private final Iterate iterate;
    private final int marginals;
    private final int points;
    private final SelectedBatch whole;

    SymmetricDual(TransportState state, SortedTuples way) {
        this.state = state;
        this.way = way;
        instance = state.instance();
        iterate = state.iterate();
        marginals = instance.marginals();
        points = instance.shape()[0];
        whole = new SelectedBatch(instance.shape()).range(0, 0, points);
    }

    @Override
    public TransportState state() {
        return state;
    }

    @Override
    public Point newPoint() {
        return new Point(points);
    }

    @Override
    public void measure(Point point) {
        state.sharePotentials();
        state.recompute();
        state.normalise();
        state.stepped(whole);
        MarginalTargets targets = state.targets();
        point.error = state.marginalError();
        point.logTotal = targets.logTotal(0);
        point.size = 10;
        System.arraycopy(iterate.potentials[0], 0, point.potential, 0, points);
        for (int j = 0; j < points; j++) {
            point.setShare(j, instance.logWeights(0)[j] + targets.logShare(0, j) - point.logTotal, targets.gap(0, j),
                    targets.damping(0));
            point.size += marginals * instance.weights(0)[j] / instance.mass() * Math.abs(point.potential[j]);
        }
    }

    @Override
    public void move(Point from, double[] step) {
        for (double[] potentials : iterate.potentials) {
            Arrays.setAll(potentials, j -> from.potential[j] + step[j]);
        }
        state.moved();
    }

    @Override
    public double[] unknowns(Point point) {
        return point.potential.clone();
    }

    @Override
    public double rise(Point from, Point to) {
        double slack = slack();
        double growth = IntStream.range(0, points).mapToDouble(j -> {
            double move = to.potential[j] - from.potential[j];
            return from.targets[j] * (slack == 0 ? move : Math.expm1(-slack * move));
        }).sum();
        return slack == 0 ? growth
                : -(1 / slack + 1.0 / marginals) * SemiDual.logGrowth(to.logTotal - from.logTotal, growth);
    }

    /** The mean of the m projections, each of which raises the dual. */
    @Override
    public void project(Point point, double[] direction) {
        Arrays.setAll(direction, j -> -point.logRatios[j] / (marginals + slack()));
        constrain(point, direction);
    }

    @Override
    public void constrain(Point point, double[] direction) {
        double mean = Vectors.dot(point.targets, direction);
        Arrays.setAll(direction, j -> direction[j] - mean);
    }

    @Override
    public double newtonPrice(double speedup) {
        return SymmetricHessian.newtonPrice(way);
    }

    @Override
    public Curvature<Point> scan(Point point, double logFloor) {
        return (at, floor) -> new SymmetricHessian(state, way.cost(), at, floor);
    }

    private double slack() {
        return instance.slack(0, iterate.eta);
    }
}
