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
 *
 * <p>If no marginal is fixed, the mass may be anything, and too small for a double. The objective is then taken at the
 * best constants that can be added to the potentials, where it rises with −log(mass) − Σ log(total of t_k)/κ_k. That
 * is concave too, and each point measures its masses as shares of their own total.
 */
public final class SemiDual implements ConcaveDual<SemiDual.Point> {
    /** Totals that are closer than this may differ by rounding alone. */
    private static final double LEAST_GAP = 1e-12;

    /** A point at which the objective has been measured. Its targets are the {@link MarginalTargets}. */
    public static final class Point extends DualPoint {
        /** The potentials of every marginal, the pivot's too. */
        final double[][] potentials;
        /** If no marginal is fixed: the logarithm of each one's total target, and its points' shares of that. */
        private final double[] logTotals;
        private final double[][] shares;

        private Point(int unknowns, int[] shape, boolean floating) {
            super(unknowns);
            potentials = Tuples.zeros(shape);
            logTotals = new double[shape.length];
            shares = Tuples.zeros(floating ? shape : new int[0]);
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
    /** Whether no marginal is fixed, so that the mass floats. */
    private final boolean floating;

    public SemiDual(TransportState state) {
        this.state = state;
        instance = state.instance();
        iterate = state.iterate();
        pivot = instance.pivot();
        int[] shape = instance.shape();
        floating = IntStream.range(0, shape.length).noneMatch(instance::isFixed);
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
        return new Point(weights.length, instance.shape(), floating);
    }

    @Override
    public void measure(Point point) {
        state.balance(pivot);
        if (floating) {
            state.targets().rescale(pivot, totalsGap());
            state.moved();
        }
        state.stepped(whole);
        point.error = state.marginalError();
        Tuples.copy(iterate.potentials, point.potentials);
        for (int k = 0; k < instance.marginals(); k++) {
            point.logTotals[k] = floating && instance.isSoft(k) ? state.targets().logTotal(k) : 0;
        }
        for (int k = 0; k < instance.marginals(); k++) {
            int marginal = k;
            if (!floating) {
                state.blocks().run(starts[k], starts[k + 1], (from, to) -> measure(point, marginal, from, to));
            } else if (instance.isSoft(k)) {
                state.blocks().run(0, instance.shape()[k], (from, to) -> measureShares(point, marginal, from, to));
            }
        }
        point.size = size(point);
        point.mass = floating || instance.isFixed(pivot) ? 1 : 0;
        for (int i = 0; !floating && !instance.isFixed(pivot) && i < whole.count; i++) {
            point.mass += Math.exp(instance.logWeights(pivot)[i] + iterate.logRatios[pivot][i]) / instance.mass();
        }
    }

    /** Fills in a range of the points of marginal k, when the mass floats. */
    private void measureShares(Point point, int k, int from, int to) {
        MarginalTargets targets = state.targets();
        for (int j = from; j < to; j++) {
            double logShare = instance.logWeights(k)[j] + targets.logShare(k, j) - point.logTotals[k];
            point.shares[k][j] = Math.exp(logShare);
            if (k != pivot) {
                point.setShare(starts[k] + j, logShare,
                        targets.gap(k, j) + (point.logTotals[k] - point.logTotals[pivot]), targets.damping(k));
            }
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
        return !floating && state.targets().equalise(totalsGap());
    }

    /** The relative difference of totals that is not worth a long move. */
    private double totalsGap() {
        return Math.max(state.tolerance() / 2, LEAST_GAP);
    }

    @Override
    public boolean overshoots() {
        return instance.marginals() > 2;
    }

    @Override
    public void narrowGaps() {
        PotentialGaps.narrow(state);
    }

    @Override
    public double newtonPrice(double speedup) {
        return Math.min(ListedPlan.newtonPrice(instance, iterate.eta, weights.length, speedup),
                LatentHessian.newtonPrice(instance, iterate.eta, speedup));
    }

    @Override
    public Curvature<Point> scan(Point point, double logFloor) {
        if (LatentHessian.newtonPrice(instance, iterate.eta, 1)
                < ListedPlan.newtonPrice(instance, iterate.eta, weights.length, 1)) {
            return (at, floor) -> new LatentHessian(this, at, floor);
        }
        ShortList list = ShortList.scan(instance, logScales(point), iterate.eta, logFloor,
                state.scanner(0, instance.cost()));
        return (at, floor) -> new SparseHessian(state, this, at, list, floor);
    }

    /** At a point, v + log a, less a constant. An entry of the plan, over the mass, is exp(⊕ of these − C/η). */
    double[][] logScales(Point point) {
        double[][] logScales = Tuples.copy(point.potentials);
        for (int k = 0; k < logScales.length; k++) {
            double shift = k != pivot ? 0 : floating ? point.logTotals[k] : Math.log(instance.mass());
            for (int j = 0; j < logScales[k].length; j++) {
                logScales[k][j] += instance.logWeights(k)[j] - shift;
            }
        }
        return logScales;
    }

    /** Projects the marginal along which the objective rises fastest, since several at once can overshoot. */
    @Override
    public void project(Point point, double[] direction) {
        int steepest = 0;
        double most = -1;
        for (int k = 0; k < instance.marginals(); k++) {
            double slope = 0;
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                direction[e] = -state.targets().damping(k) * point.logRatios[e];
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
            if (!floating && !(instance.isFixed(k) && instance.isFixed(pivot))) {
                continue;
            }
            double mean = 0;
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                mean += point.targets[e] * direction[e];
            }
            for (int e = starts[k]; e < starts[k + 1]; e++) {
                direction[e] -= mean;
            }
        }
    }

    @Override
    public double rise(Point from, Point to) {
        if (floating) {
            return -IntStream.range(0, instance.marginals()).filter(instance::isSoft).mapToDouble(
                    k -> logGrowth(from, to, k) * (1 / instance.slack(k, iterate.eta) + (k == pivot ? 1 : 0))).sum();
        }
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

    /** How much the logarithm of marginal k's total target grows between two points. */
    private double logGrowth(Point from, Point to, int k) {
        double rough = to.logTotals[k] - from.logTotals[k];
        double slack = instance.slack(k, iterate.eta);
        double growth = state.blocks().sum(0, from.shares[k].length, (first, end) -> {
            double part = 0;
            for (int j = first; j < end; j++) {
                part += from.shares[k][j] * Math.expm1(-slack * (to.potentials[k][j] - from.potentials[k][j]));
            }
            return part;
        });
        return logGrowth(rough, growth);
    }

    /** The same, from the difference of two logarithms, and from the relative growth, which has more digits. */
    static double logGrowth(double rough, double growth) {
        return Math.abs(rough) < 1 && Double.isFinite(growth) ? Math.log1p(growth) : rough;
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
