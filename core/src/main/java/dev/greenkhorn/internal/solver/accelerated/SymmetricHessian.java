package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricPlan;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.concave.Hessian;
import java.util.Arrays;

/**
 * Minus the Hessian of the {@link SymmetricDual}: the marginal on the diagonal, plus m − 1 times the coupling of two
 * marginals, plus the slack. That has n² entries, far fewer than there are tuples, so it is formed and factored. A term
 * of rank one is left out, since it only acts on constants.
 */
final class SymmetricHessian implements Hessian {
    /** Rough nanoseconds: for a line of sorted tuples, for a tuple, and for a multiply-add of the factorisation. */
    private static final double LINE_TIME = 40;
    private static final double TUPLE_TIME = 3;
    private static final double FACTOR_TIME = 1;

    private final TransportState state;
    private final SymmetricDual.Point point;
    /** The lower triangle of the coupling over the tuples above the floor, and their marginal. */
    private final double[][] coupling;
    private final double[] listed;
    private final EnvelopeCholesky matrix;

    /** Sums the tuples whose share of the mass has a logarithm above a floor. */
    SymmetricHessian(TransportState state, SymmetricCost cost, SymmetricDual.Point point, double logFloor) {
        this.state = state;
        this.point = point;
        double[] logScales = new double[cost.points()];
        Arrays.setAll(logScales, j -> point.potential[j] + state.instance().logWeights(0)[j]);
        coupling = new SymmetricPlan(cost, logScales, state.eta(), state.threads()).dividedBy(point.logTotal)
                .coupling(logFloor);
        listed = new double[cost.points()];
        for (int i = 0; i < listed.length; i++) {
            for (int j = 0; j <= i; j++) {
                listed[i] += coupling[i][j];
                listed[j] += j < i ? coupling[i][j] : 0;
            }
        }
        matrix = new EnvelopeCholesky(new int[listed.length]);
        state.worked(1);
    }

    /** As {@link ListedPlan#newtonPrice}. */
    static double newtonPrice(SortedTuples way) {
        SymmetricCost cost = way.cost();
        double step = LINE_TIME * cost.sortedTuples(cost.marginals() - 1) + TUPLE_TIME * way.entries()
                + FACTOR_TIME * Math.pow(cost.points(), 3) / 6;
        return ListedPlan.priceOfRun(0, step, way.work(), cost.points());
    }

    @Override
    public double missing() {
        return 1 - Arrays.stream(listed).sum();
    }

    @Override
    public void factor(double[] ridge) {
        double slack = state.instance().slack(0, state.eta());
        for (int i = 0; i < listed.length; i++) {
            for (int j = 0; j <= i; j++) {
                matrix.add(i, j, (state.instance().marginals() - 1) * coupling[i][j]);
            }
            matrix.add(i, i, listed[i] + point.diagonal(i, ridge[i], slack, listed[i]));
        }
        // After a limit no step is tried, so an unfinished factor does no harm.
        matrix.factor(state::isLimitMet);
    }

    @Override
    public void solve(double[] vector, double share) {
        matrix.solve(vector);
    }
}
