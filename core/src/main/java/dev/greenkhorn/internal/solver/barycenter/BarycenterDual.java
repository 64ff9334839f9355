package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.Vectors;
import dev.greenkhorn.internal.solver.accelerated.ListedPlan;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import dev.greenkhorn.internal.solver.concave.ConcaveDual;
import dev.greenkhorn.internal.solver.concave.Curvature;
import dev.greenkhorn.internal.solver.concave.DualPoint;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The dual of an entropic barycenter, over η, with every measure projected exactly, in the terms of
 * {@link BarycenterState}. If balanced, it is Σ w_k·⟨a_k, u_k⟩ over the mass. If not, the dual falls with the plans'
 * mean mass M, and the objective is −(1 + 1/s)·log M. That is concave too, and stays in range however small M is.
 *
 * <p>The state adds to every g_k the one function that meets the constraint. A direction d keeps the constraint, to
 * first order, if at each point Σ p_k·d_k = 0, where p_k = w_k·exp(−s·g_k) is called a share.
 */
final class BarycenterDual implements ConcaveDual<BarycenterDual.Point> {
    /** A smaller difference of log masses is rounding, which a division by a tiny slack must not magnify. */
    private static final double LEAST_GAP = 1e-12;
    /** Past this change of log M, the difference of two values has the more digits. */
    private static final double LARGE_CHANGE = 0.1;

    /** A point at which the dual has been measured. The masses of plan k are multiplied by w_k. */
    static final class Point extends DualPoint {
        /** g, p, u and log q. */
        final double[] potentials;
        final double[] shares;
        final double[][] rows;
        final double[] logBarycenter;
        final double[] logPlanMasses;
        /** log M. */
        double logUnit;

        private Point(int plans, int size) {
            super(plans * size);
            potentials = new double[plans * size];
            shares = new double[plans * size];
            rows = new double[plans][0];
            logBarycenter = new double[size];
            logPlanMasses = new double[plans];
        }
    }

    private final BarycenterState state;
    private final double[] coefficients;
    private final int size;
    /** Each measure with the support. */
    private final List<Instance> pairs;
    private final double typicalCost;

    BarycenterDual(BarycenterState state, List<Instance> pairs, double typicalCost) {
        this.state = state;
        this.typicalCost = typicalCost;
        coefficients = state.coefficients;
        size = state.size;
        this.pairs = pairs;
    }

    @Override
    public BarycenterState state() {
        return state;
    }

    @Override
    public boolean hasMovingTargets() {
        return true;
    }

    @Override
    public Point newPoint() {
        return new Point(coefficients.length, size);
    }

    @Override
    public void measure(Point point) {
        state.step();
        point.error = state.marginalError();
        point.logUnit = state.logUnit;
        System.arraycopy(state.potentials, 0, point.potentials, 0, point.potentials.length);
        System.arraycopy(state.gaps, 0, point.logRatios, 0, point.logRatios.length);
        System.arraycopy(state.logBarycenter, 0, point.logBarycenter, 0, size);
        System.arraycopy(state.logPlanMasses, 0, point.logPlanMasses, 0, coefficients.length);
        double slack = state.slack();
        for (int k = 0; k < coefficients.length; k++) {
            point.rows[k] = state.rows(k);
            double weight = coefficients[k];
            for (int e = k * size; e < (k + 1) * size; e++) {
                double x = state.gaps[e];
                double mean = Math.abs(x) < 1e-4 ? state.targets[e] * (1 + x * (0.5 + x / 6))
                        : (state.marginals[e] - state.targets[e]) / x;
                point.targets[e] = weight * state.targets[e];
                point.gradient[e] = -weight * mean * x;
                point.stiffness[e] = weight * mean * (1 + slack);
                point.shares[e] = slack == 0 ? weight : weight * Math.exp(-slack * point.potentials[e]);
            }
        }
        point.damping = state.damping();
        point.size = size(point);
    }

    @Override
    public void move(Point from, double[] step) {
        for (int e = 0; e < step.length; e++) {
            state.potentials[e] = from.potentials[e] + step[e];
        }
        state.moved();
    }

    @Override
    public double[] unknowns(Point point) {
        return point.potentials.clone();
    }

    @Override
    public double rise(Point from, Point to) {
        double slack = state.slack();
        if (Math.abs(to.logUnit - from.logUnit) > LARGE_CHANGE) {
            return (1 + 1 / slack) * (from.logUnit - to.logUnit);
        }
        boolean linear = slack < PowerMeans.NEGLIGIBLE_POWER;
        double sum = 0;
        for (int k = 0; k < coefficients.length; k++) {
            for (int i = 0; i < from.rows[k].length; i++) {
                double move = to.rows[k][i] - from.rows[k][i];
                double before = rowMass(from, k, i);
                sum += linear ? before * move
                        : -slack * move > 1 ? rowMass(to, k, i) * Math.exp(to.logUnit - from.logUnit) - before
                        : before * Math.expm1(-slack * move);
            }
        }
        return linear ? sum : -(1 + slack) * Math.log1p(sum) / slack;
    }

    private double rowMass(Point point, int k, int i) {
        Instance star = state.star;
        return coefficients[k] * (state.slack() == 0 ? star.weights(k + 1)[i] / star.mass()
                : Math.exp(star.logWeights(k + 1)[i] - state.slack() * point.rows[k][i] - point.logUnit));
    }

    /** Under a slack the constraint is curved, so a step has left it by the time that it ends. */
    @Override
    public double slope(Point point, double[] step) {
        double[] along = step;
        if (state.slack() > 0) {
            along = step.clone();
            constrain(point, along);
        }
        return Vectors.dot(point.gradient, along);
    }

    private double size(Point point) {
        double sum = 10;
        for (int k = 0; k < coefficients.length; k++) {
            for (int i = 0; i < point.rows[k].length; i++) {
                sum += rowMass(point, k, i) * Math.abs(point.rows[k][i]);
            }
        }
        for (int e = 0; e < point.potentials.length; e++) {
            sum += point.targets[e] * Math.abs(point.potentials[e]);
        }
        return sum;
    }

    /**
     * Under a slack it also adds a constant to each g_k, so that the plan's mass is the one that both of its penalties
     * ask for. Plain rounds need about ρ/η steps for that. The constant is exact if ρ is far above the costs, and is
     * damped where it is not, since it then moves the barycenter too.
     */
    @Override
    public void project(Point point, double[] direction) {
        double slack = state.slack();
        for (int e = 0; e < direction.length; e++) {
            direction[e] = -point.damping * point.logRatios[e];
        }
        double[] gaps = new double[coefficients.length];
        for (int k = 0; slack > 0 && k < gaps.length; k++) {
            int at = k * size;
            gaps[k] = PowerMeans.logTotal(size,
                    j -> point.logBarycenter[j] - slack * (point.potentials[at + j] + direction[at + j]))
                    - point.logPlanMasses[k];
            double gap = gaps[k] - gaps[0];
            for (int j = 0; Math.abs(gap) >= LEAST_GAP && j < size; j++) {
                direction[at + j] += gap / slack / (2 + typicalCost / state.star.penalty(1));
            }
        }
    }

    @Override
    public void constrain(Point point, double[] direction) {
        double[] means = new double[size];
        for (int at = 0; at < direction.length; at += size) {
            for (int j = 0; j < size; j++) {
                means[j] += point.shares[at + j] * direction[at + j];
            }
        }
        for (int at = 0; at < direction.length; at += size) {
            for (int j = 0; j < size; j++) {
                direction[at + j] -= means[j];
            }
        }
    }

    @Override
    public double newtonPrice(double speedup) {
        return pairs.stream().mapToDouble(pair -> ListedPlan.newtonPrice(pair, state.eta(), size, speedup)).average()
                .orElseThrow();
    }

    @Override
    public Curvature<Point> scan(Point point, double logFloor) {
        List<ShortList> lists = IntStream.range(0, pairs.size()).mapToObj(k -> ShortList.scan(byRows(pairs.get(k)),
                logScales(point, k), state.eta(), logFloor, state.scanner(k, pairs.get(k).cost()))).toList();
        return (at, floor) -> new BarycenterHessian(this, at, lists, floor);
    }

    /** The pair with the support counted as free, so that a short list has a row for each point of the measure. */
    private static Instance byRows(Instance pair) {
        return new Instance(pair.cost(), new double[][] {pair.weights(0), pair.weights(1)},
                new double[] {Double.POSITIVE_INFINITY, 0});
    }

    /** The log scales of plan k's rows and columns, for the plan times w_k over M. */
    double[][] logScales(Point point, int k) {
        double shift = Math.log(coefficients[k]) - point.logUnit;
        return new double[][] {Arrays.stream(point.rows[k]).map(u -> u + shift).toArray(),
            Arrays.copyOfRange(point.potentials, k * size, (k + 1) * size)};
    }
}
