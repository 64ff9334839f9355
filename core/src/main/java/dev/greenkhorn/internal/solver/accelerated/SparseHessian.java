package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.concave.ConjugateGradients;
import dev.greenkhorn.internal.solver.concave.Hessian;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Minus the Hessian of the {@link SemiDual}: the covariance of a {@link ListedPlan}, plus a diagonal. Every visit to an
 * entry is counted, as a share of a pass.
 */
final class SparseHessian implements Hessian, ConjugateGradients.Matrix {
    private final TransportState state;
    private final SemiDual dual;
    private final SemiDual.Point point;
    private final ListedPlan plan;
    private final double[] diagonal;
    private Consumer<double[]> preconditioner = vector -> {};

    /** Computes the listed entries of the plan at a point, and keeps those above a floor. */
    SparseHessian(TransportState state, SemiDual dual, SemiDual.Point point, ShortList list, double logFloor) {
        this.state = state;
        this.dual = dual;
        this.point = point;
        plan = new ListedPlan(list, dual.pivot, dual.logScales(point), state.eta(), logFloor, dual.starts,
                state.threads());
        diagonal = new double[dual.weights.length];
        visited(list.size());
    }

    @Override
    public double missing() {
        return 1 - plan.mass() / point.mass;
    }

    @Override
    public void factor(double[] ridge) {
        double[] listed = new double[diagonal.length];
        plan.addMasses(listed);
        for (int k = 0; k + 1 < dual.starts.length; k++) {
            double slack = state.instance().slack(k, state.eta());
            for (int e = dual.starts[k]; e < dual.starts[k + 1]; e++) {
                diagonal[e] = point.diagonal(e, ridge[e], slack, listed[e]);
            }
        }
        if (plan.isBipartite()) {
            SchurFactor factor = plan.factor(diagonal, state.instance().slack(dual.pivot, state.eta()));
            visited(plan.size() + factor.size());
            preconditioner = vector -> {
                factor.solve(vector);
                visited(2.0 * factor.size());
            };
        } else {
            double[] variances = diagonal.clone();
            plan.addVariances(state.targets().damping(dual.pivot), variances, new double[diagonal.length]);
            visited(plan.size());
            preconditioner = vector -> Arrays.setAll(vector, e -> vector[e] / variances[e]);
        }
    }

    @Override
    public void solve(double[] vector, double share) {
        int most = MOST_ITERATIONS + (plan.isBipartite() ? 0 : ITERATIONS_PER_UNKNOWN * vector.length);
        ConjugateGradients.solve(this, vector, share, most, state);
    }

    @Override
    public void precondition(double[] vector) {
        preconditioner.accept(vector);
    }

    @Override
    public void multiply(double[] vector, double[] product) {
        for (int e = 0; e < product.length; e++) {
            product[e] = diagonal[e] * vector[e];
        }
        plan.addProduct(state.targets().damping(dual.pivot), vector, product);
        visited(plan.size());
    }

    private void visited(double entries) {
        state.worked(entries / state.instance().cost().entries());
    }
}
