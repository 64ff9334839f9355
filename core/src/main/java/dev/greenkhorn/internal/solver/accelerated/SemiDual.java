package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.MarginalTargets;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.concave.ConcaveDual;
import dev.greenkhorn.internal.solver.concave.Curvature;
import dev.greenkhorn.internal.solver.concave.DualPoint;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The dual objective, over η, with one marginal, the pivot, projected exactly. It is Σ⟨a_k, v_k⟩ − mass, where a soft
 * marginal has (1 − exp(−κv))/κ in place of v. It is concave in the other marginals' potentials, which are laid end to
 * end in one vector. One pass gives its value and its gradient. See Cuturi and Peyré, "Semidual Regularized Optimal
 * Transport", 2018.
 */
public final class SemiDual implements ConcaveDual<SemiDual.Point> {
    /** Totals that are closer than this may differ by rounding alone. */
    private static final double LEAST_GAP = 1e-12;

    /** A point at which the objective has been measured. Its targets are the {@link MarginalTargets}. */
    public static final class Point extends DualPoint {
        /** The potentials of every marginal, the pivot's too. */
        final double[][] potentials;

        private Point(int unknowns, int[] shape) {
            super(unknowns);
            potentials = Tuples.zeros(shape);
        }
    }

    /** The weights over the mass. */
    final double[] weights;
    /** Where each marginal starts in a vector. The pivot and the free marginals take no room. */
    final int[] starts;
    final int pivot;

    private final TransportState state;
    private final Instance instance;
    private final Iterate iterate;
    private final SelectedBatch whole;

    public SemiDual(TransportState state) {
        this.state = state;
        instance = state.instance();
        iterate = state.iterate();
        pivot = instance.pivot();
        int[] shape = instance.shape();
        whole = new SelectedBatch(shape).range(pivot, 0, shape[pivot]);
        starts = new int[shape.length + 1];
        for (int k = 0; k < shape.length; k++) {
            starts[k + 1] = starts[k] + (k == pivot || instance.isFree(k) ? 0 : shape[k]);
        }
        weights = new double[starts[shape.length]];
        for (int k = 0; k < shape.length; k++) {
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                weights[e] = instance.weights(k)[e - starts[k]] / instance.mass();
            }
        }
    }

    @Override
    public TransportState state() {
        return state;
    }

    @Override
    public Point newPoint() {
        return new Point(weights.length, instance.shape());
    }

    @Override
    public void measure(Point point) {
        state.balance(pivot);
        state.stepped(whole);
        point.error = state.marginalError();
        Tuples.copy(iterate.potentials, point.potentials);
        for (int k = 0; k < instance.marginals(); k++) {
            int marginal = k;
            state.blocks().run(starts[k], starts[k + 1], (from, to) -> measure(point, marginal, from, to));
        }
        point.size = size(point);
        point.mass = instance.isFixed(pivot) ? 1 : 0;
        for (int i = 0; !instance.isFixed(pivot) && i < whole.count; i++) {
            point.mass += Math.exp(instance.logWeights(pivot)[i] + iterate.logRatios[pivot][i]) / instance.mass();
        }
    }

    /** Fills in a range of the unknowns of marginal k. */
    private void measure(Point point, int k, int from, int to) {
        MarginalTargets targets = state.targets();
        double damping = targets.damping(k);
        for (int e = from; e < to; e++) {
            double x = Math.min(targets.gap(k, e - starts[k]), Iterate.SCORE_CEILING);
            double growth = Math.abs(x) < 1e-4 ? 1 + x * (0.5 + x / 6) : (Math.exp(x) - 1) / x;
            point.targets[e] = weights[e] * (damping == 1 ? 1 : Math.exp(targets.logShare(k, e - starts[k])));
            point.logRatios[e] = x;
            point.gradient[e] = -point.targets[e] * growth * x;
            point.stiffness[e] = Math.max(Double.MIN_VALUE, point.targets[e] * growth / damping);
        }
    }

    @Override
    public void move(Point from, double[] step) {
        Tuples.copy(from.potentials, iterate.potentials);
        for (int k = 0; k < instance.marginals(); k++) {
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                iterate.potentials[k][e - starts[k]] += step[e];
            }
        }
        state.moved();
    }

    @Override
    public double[] unknowns(Point point) {
        return IntStream.range(0, instance.marginals()).filter(k -> starts[k + 1] > starts[k]).boxed()
                .flatMapToDouble(k -> Arrays.stream(point.potentials[k])).toArray();
    }

    @Override
    public boolean equalise() {
        return state.targets().equalise(Math.max(state.tolerance() / 2, LEAST_GAP));
    }

    @Override
    public void narrowGaps() {
        PotentialGaps.narrow(state);
    }

    @Override
    public double newtonPrice(double speedup) {
        return ListedPlan.newtonPrice(instance, iterate.eta, weights.length, speedup);
    }

    @Override
    public Curvature<Point> scan(Point point, double logFloor) {
        ShortList list = ShortList.scan(instance, logScales(point), iterate.eta, logFloor,
                state.scanner(0, instance.cost()));
        return (at, floor) -> new SparseHessian(state, this, at, list, floor);
    }

    /** At a point, v + log a, less a constant. An entry of the plan, over the mass, is exp(⊕ of these − C/η). */
    double[][] logScales(Point point) {
        double[][] logScales = Tuples.copy(point.potentials);
        for (int k = 0; k < logScales.length; k++) {
            double shift = k == pivot ? Math.log(instance.mass()) : 0;
            for (int j = 0; j < logScales[k].length; j++) {
                logScales[k][j] += instance.logWeights(k)[j] - shift;
            }
        }
        return logScales;
    }

    /** Projects the marginal along which the objective rises fastest, since several at once can overshoot. */
    @Override
    public void project(Point point, double[] direction) {
        Arrays.setAll(direction, e -> point.gradient[e] / point.stiffness[e]);
        int steepest = 0;
        double most = -1;
        for (int k = 0; k < instance.marginals(); k++) {
            double slope = 0;
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                slope += direction[e] * point.gradient[e];
            }
            steepest = slope > most ? k : steepest;
            most = Math.max(most, slope);
        }
        Arrays.fill(direction, 0, starts[steepest], 0);
        Arrays.fill(direction, starts[steepest + 1], direction.length, 0);
        constrain(point, direction);
    }

    /** Takes out of a direction what only moves a constant between marginals. */
    @Override
    public void constrain(Point point, double[] direction) {
        for (int k = 0; k < instance.marginals(); k++) {
            if (!instance.isFixed(k) || !instance.isFixed(pivot)) {
                continue;
            }
            double mean = 0;
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                mean += weights[e] * direction[e];
            }
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                direction[e] -= mean;
            }
        }
    }

    @Override
    public double rise(Point from, Point to) {
        double sum = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double[] given = instance.weights(k);
            double slack = instance.isSoft(k) ? instance.slack(k, iterate.eta) : 0;
            double[] before = from.potentials[k];
            double[] after = to.potentials[k];
            sum += state.blocks().sum(0, given.length, (first, end) -> {
                double part = 0;
                for (int j = first; j < end; j++) {
                    double move = after[j] - before[j];
                    part += given[j] * (slack == 0 || move == 0
                            ? move : -Math.exp(-slack * before[j]) * Math.expm1(-slack * move) / slack);
                }
                return part;
            });
        }
        return sum / instance.mass() - (to.mass - from.mass);
    }

    private double size(Point point) {
        double sum = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double[] given = instance.weights(k);
            for (int j = 0; j < given.length; j++) {
                sum += given[j] * Math.abs(point.potentials[k][j]);
            }
        }
        return 10 + sum / instance.mass();
    }
}
