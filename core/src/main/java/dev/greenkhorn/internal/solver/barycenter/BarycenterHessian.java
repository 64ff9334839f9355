package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.solver.accelerated.ListedPlan;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import dev.greenkhorn.internal.solver.concave.ConjugateGradients;
import dev.greenkhorn.internal.solver.concave.Hessian;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Minus the Hessian of the {@link BarycenterDual}, among the directions that keep its constraint. It has a block for
 * each measure: the covariance of a {@link ListedPlan}, plus a diagonal. Only the constraint joins the blocks, so
 * conjugate gradients drop its reaction from every residual.
 */
final class BarycenterHessian implements Hessian, ConjugateGradients.Matrix {
    /** The diagonal at a point whose mass underflows. Its inverse leaves room for a sum. */
    private static final double LEAST_DIAGONAL = 1e-280;

    private final BarycenterDual dual;
    private final BarycenterState state;
    private final BarycenterDual.Point point;
    private final List<ListedPlan> plans;
    private final double[] diagonal;
    /** The matrix's whole diagonal. */
    private final double[] variances;
    /** One visit to every listed entry, in passes. */
    private final double visit;

    /** Computes the listed entries of each plan at a point, and keeps those above a floor. */
    BarycenterHessian(BarycenterDual dual, BarycenterDual.Point point, List<ShortList> lists, double logFloor) {
        this.dual = dual;
        this.point = point;
        state = dual.state();
        int size = state.size;
        plans = IntStream.range(0, lists.size()).mapToObj(k -> new ListedPlan(lists.get(k), 0,
                dual.logScales(point, k), state.eta(), logFloor, new int[] {k * size, k * size, (k + 1) * size},
                state.threads()))
                .toList();
        diagonal = new double[point.gradient.length];
        variances = new double[diagonal.length];
        double entries = Arrays.stream(point.rows).mapToDouble(rows -> (double) size * rows.length).sum();
        visit = plans.stream().mapToDouble(ListedPlan::size).sum() / entries;
        state.worked(lists.stream().mapToDouble(ShortList::size).sum() / entries);
    }

    @Override
    public double missing() {
        return 1 - plans.stream().mapToDouble(ListedPlan::mass).sum();
    }

    @Override
    public void factor(double[] ridge) {
        double[] listed = new double[diagonal.length];
        plans.forEach(plan -> plan.addMasses(listed));
        double slack = state.slack();
        Arrays.setAll(diagonal, e -> point.diagonal(e, ridge[e], slack, listed[e]) + LEAST_DIAGONAL);
        System.arraycopy(diagonal, 0, variances, 0, diagonal.length);
        double[] slice = new double[diagonal.length];
        plans.forEach(plan -> plan.addVariances(state.damping(), variances, slice));
        state.worked(visit);
    }

    @Override
    public void solve(double[] vector, double share) {
        dropReaction(vector);
        ConjugateGradients.solve(this, vector, share, MOST_ITERATIONS + ITERATIONS_PER_UNKNOWN * vector.length,
                state);
    }

    @Override
    public void precondition(double[] vector) {
        dropReaction(vector);
        Arrays.setAll(vector, e -> vector[e] / variances[e]);
        dual.constrain(point, vector);
    }

    @Override
    public void multiply(double[] vector, double[] product) {
        Arrays.setAll(product, e -> diagonal[e] * vector[e]);
        plans.forEach(plan -> plan.addProduct(state.damping(), vector, product));
        dropReaction(product);
        state.worked(visit);
    }

    /**
     * Takes from a gradient the multiple of the shares that the constraint bears at each point. Divided by the
     * variances, the rest is a direction that keeps the constraint.
     */
    private void dropReaction(double[] vector) {
        for (int j = 0; j < state.size; j++) {
            double pull = 0;
            double compliance = 0;
            for (int e = j; e < vector.length; e += state.size) {
                double ratio = point.shares[e] / variances[e];
                pull += ratio * vector[e];
                compliance += ratio * point.shares[e];
            }
            for (int e = j; e < vector.length; e += state.size) {
                vector[e] -= point.shares[e] * (pull / compliance);
            }
        }
    }
}
