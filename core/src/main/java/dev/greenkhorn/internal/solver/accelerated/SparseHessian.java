package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.solver.SolveState;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Minus the Hessian of the {@link SemiDual}, summed over a {@link ShortList}. It is the covariance of the other
 * marginals' points given the pivot's, plus a diagonal. It is never formed: conjugate gradients need only its products.
 * Every visit to an entry is counted, as a share of a pass.
 */
final class SparseHessian implements ConjugateGradients.Matrix {
    private static final int MOST_ITERATIONS = 40;
    /** The entries to keep of a list this long are counted first, which takes a visit but saves memory. */
    private static final int LONG_LIST = 1 << 22;
    /** Under the diagonal preconditioner, this many iterations more are allowed for each unknown. */
    private static final int ITERATIONS_PER_UNKNOWN = 3;

    private final SolveState state;
    private final SemiDual dual;
    private final SemiDual.Point point;
    private final int[] starts;
    /** For each marginal that has unknowns, each entry's unknown. */
    private final int[][] unknowns;
    /** The entries of the plan, over the instance's mass. */
    private final double[] masses;
    private final double[] rowSums;
    /** The listed mass at each unknown. */
    private final double[] listed;
    private final double[] diagonal;
    private Consumer<double[]> preconditioner = vector -> {};

    /** Computes the listed entries of the plan at a point, and keeps those above a floor. */
    SparseHessian(SolveState state, SemiDual dual, SemiDual.Point point, ShortList list, double logFloor) {
        this.state = state;
        this.dual = dual;
        this.point = point;
        double[][] logScales = dual.logScales(point);
        int[] axes = IntStream.range(0, logScales.length).filter(k -> dual.starts[k + 1] > dual.starts[k]).toArray();
        starts = new int[list.starts().length];
        int room = list.size() < LONG_LIST ? list.size() : countAbove(list, logScales, logFloor);
        unknowns = new int[axes.length][room];
        masses = new double[room];
        rowSums = new double[starts.length - 1];
        listed = new double[dual.weights.length];
        diagonal = new double[listed.length];
        for (int i = 0; i < rowSums.length; i++) {
            keepRow(i, list, logScales, axes, logFloor);
        }
        visited(list.size());
    }

    private int countAbove(ShortList list, double[][] logScales, double logFloor) {
        int count = 0;
        double slope = 1 / state.iterate().eta;
        for (int i = 0; i + 1 < list.starts().length; i++) {
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                count += exponent(list, i, e, logScales, slope) > logFloor ? 1 : 0;
            }
        }
        return count;
    }

    private double exponent(ShortList list, int i, int e, double[][] logScales, double slope) {
        double exponent = -slope * list.costs()[e];
        for (int k = 0; k < logScales.length; k++) {
            exponent += logScales[k][k == dual.pivot ? i : list.points()[k][e]];
        }
        return exponent;
    }

    private void keepRow(int i, ShortList list, double[][] logScales, int[] axes, double logFloor) {
        int size = starts[i];
        double slope = 1 / state.iterate().eta;
        for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
            double exponent = exponent(list, i, e, logScales, slope);
            if (exponent > logFloor) {
                masses[size] = Math.exp(exponent);
                rowSums[i] += masses[size];
                for (int a = 0; a < axes.length; a++) {
                    unknowns[a][size] = dual.starts[axes[a]] + list.points()[axes[a]][e];
                    listed[unknowns[a][size]] += masses[size];
                }
                size++;
            }
        }
        starts[i + 1] = size;
    }

    /** The number of entries. */
    int size() {
        return starts[rowSums.length];
    }

    /** The share of the plan's mass that the entries miss. */
    double missing() {
        return 1 - Arrays.stream(rowSums).sum() / point.mass;
    }

    /** Adds a ridge to the diagonal, and prepares to solve. */
    void factor(double[] ridge) {
        for (int k = 0; k + 1 < dual.starts.length; k++) {
            double slack = state.instance().slack(k, state.iterate().eta);
            for (int e = dual.starts[k]; e < dual.starts[k + 1]; e++) {
                // A point that has little of its mass, or little of it in the list, gets Sinkhorn's step.
                double unlisted = Math.max(0, point.stiffness[e] / (1 + slack) - 2 * listed[e]);
                diagonal[e] = Math.max(Double.MIN_NORMAL, ridge[e] + slack * point.targets[e] + unlisted);
            }
        }
        if (unknowns.length == 1) {
            factorLaplacian();
        } else {
            double[] variances = diagonal.clone();
            double[] slice = new double[diagonal.length];
            double damping = state.targets().damping(dual.pivot);
            for (int i = 0; i < rowSums.length; i++) {
                for (int[] axis : unknowns) {
                    for (int e = starts[i]; e < starts[i + 1]; e++) {
                        slice[axis[e]] += masses[e];
                    }
                    for (int e = starts[i]; e < starts[i + 1]; e++) {
                        variances[axis[e]] += slice[axis[e]] * Math.max(0, 1 - damping * slice[axis[e]] / rowSums[i]);
                        slice[axis[e]] = 0;
                    }
                }
            }
            visited(size());
            preconditioner = vector -> Arrays.setAll(vector, e -> vector[e] / variances[e]);
        }
    }

    /** With one marginal of unknowns, the matrix is what is left of a graph's Laplacian without its rows. */
    private void factorLaplacian() {
        int columns = diagonal.length;
        double[] excess = Arrays.copyOf(diagonal, columns + rowSums.length);
        double slack = state.instance().slack(dual.pivot, state.iterate().eta);
        for (int i = 0; i < rowSums.length; i++) {
            excess[columns + i] = slack * rowSums[i];
        }
        SchurFactor factor = new SchurFactor(starts, unknowns[0], masses, excess);
        visited(size() + factor.size());
        preconditioner = vector -> {
            factor.solve(vector);
            visited(2.0 * factor.size());
        };
    }

    /** Divides a vector by the matrix, by conjugate gradients, until the residual has fallen to a share of it. */
    void solve(double[] vector, double share) {
        int most = MOST_ITERATIONS + (unknowns.length == 1 ? 0 : ITERATIONS_PER_UNKNOWN * vector.length);
        ConjugateGradients.solve(this, vector, share, most, state::isLimitMet);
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
        double damping = state.targets().damping(dual.pivot);
        for (int i = 0; i < rowSums.length; i++) {
            if (rowSums[i] > 0) {
                multiplyRow(i, damping, vector, product);
            }
        }
        visited(size());
    }

    private void multiplyRow(int i, double damping, double[] vector, double[] product) {
        double sum = 0;
        for (int[] axis : unknowns) {
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                sum += masses[e] * vector[axis[e]];
            }
        }
        double mean = damping * sum / rowSums[i];
        for (int[] axis : unknowns) {
            for (int[] other : unknowns) {
                double centre = other == axis ? mean : 0;
                for (int e = starts[i]; e < starts[i + 1]; e++) {
                    product[axis[e]] += masses[e] * (vector[other[e]] - centre);
                }
            }
        }
    }

    private void visited(double entries) {
        state.worked(entries / state.instance().cost().entries());
    }
}
