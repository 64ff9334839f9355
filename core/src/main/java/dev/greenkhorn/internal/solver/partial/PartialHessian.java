package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.internal.solver.accelerated.SchurFactor;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import dev.greenkhorn.internal.solver.concave.ConjugateGradients;
import dev.greenkhorn.internal.solver.concave.Hessian;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Minus the Hessian of the {@link PartialDual} over a {@link ShortList}, in the columns that are not spare.
 *
 * <p>It is that of a balanced problem with one more column, which stands for the level t. A row that is not full moves
 * with the level, so a heavy edge ties it there. The spare columns cannot move, so what a row sends them adds to the
 * diagonal.
 *
 * <p>The curvature jumps where a row ceases to be full, and between nearly equal measures most rows are close to
 * that. So a full row is tied to the level too, by the error over its distance. Like the affine scaling of Coleman and
 * Li (1996), that damps steps towards a bound, and vanishes at the optimum.
 */
final class PartialHessian implements Hessian, ConjugateGradients.Matrix {
    /** The heaviest tie, as a multiple of the row's mass. */
    private static final double RIGID = 1e3;

    private final PartialState state;
    private final PartialDual.Point point;
    /** The entries of the plan over the mass, and then the tie, in compressed rows. The level is the last column. */
    private final int[] starts;
    private final int[] columns;
    private final double[] masses;
    /** By row: the total of its edges, and what it sends to spare columns. */
    private final double[] sent;
    private final double[] spare;
    private final double[] diagonal;
    private double listed;
    private @Nullable SchurFactor factor;

    /** Computes the listed entries at a point, and keeps those whose logarithm is above a floor. */
    PartialHessian(PartialDual dual, PartialDual.Point point, ShortList list, double logFloor) {
        state = dual.state();
        this.point = point;
        double[] rows = dual.logScales(point)[state.pivot];
        starts = new int[rows.length + 1];
        columns = new int[list.size() + rows.length];
        masses = new double[columns.length];
        sent = new double[rows.length];
        spare = new double[rows.length];
        diagonal = new double[point.columns.length + 1];
        int size = 0;
        for (int i = 0; i < rows.length; i++) {
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                int j = list.points()[1 - state.pivot][e];
                double exponent = rows[i] + point.columns[j] - list.costs()[e] / state.eta();
                double mass = exponent > logFloor ? Math.exp(exponent) : 0;
                sent[i] += mass;
                if (point.spare[j]) {
                    spare[i] += mass;
                } else if (mass > 0) {
                    columns[size] = j;
                    masses[size++] = mass;
                }
            }
            listed += sent[i];
            if (sent[i] > 0) {
                columns[size] = point.columns.length;
                masses[size] = sent[i] * tie(point.level - point.rows[i]);
                sent[i] += masses[size++];
            }
            starts[i + 1] = size;
        }
        visited(list.size());
    }

    private double tie(double distance) {
        return distance > point.error / RIGID ? point.error / distance : RIGID;
    }

    @Override
    public double missing() {
        return Math.max(0, 1 - listed);
    }

    @Override
    public void factor(double[] ridge) {
        for (int e = 0; e < starts[sent.length]; e++) {
            diagonal[columns[e]] += masses[e];
        }
        for (int j = 0; j < point.columns.length; j++) {
            diagonal[j] = point.spare[j] ? 1 : point.diagonal(j, ridge[j], 0, diagonal[j]);
        }
        diagonal[point.columns.length] = Double.MIN_NORMAL;
        factor = new SchurFactor(starts, columns, masses,
                DoubleStream.concat(Arrays.stream(diagonal), Arrays.stream(spare)).toArray());
        visited(starts[sent.length] + (double) factor.size());
    }

    /** The dual has no slope in the level, and the spare columns take no part. */
    @Override
    public void solve(double[] vector, double share) {
        double[] withLevel = new double[diagonal.length];
        Arrays.setAll(withLevel, j -> j == vector.length || point.spare[j] ? 0 : vector[j]);
        ConjugateGradients.solve(this, withLevel, share, MOST_ITERATIONS, state);
        System.arraycopy(withLevel, 0, vector, 0, vector.length);
    }

    @Override
    public void multiply(double[] vector, double[] product) {
        Arrays.setAll(product, j -> diagonal[j] * vector[j]);
        for (int i = 0; i < sent.length; i++) {
            double sum = 0;
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                sum += masses[e] * vector[columns[e]];
            }
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                product[columns[e]] += masses[e] * (vector[columns[e]] - sum / sent[i]);
            }
        }
        visited(starts[sent.length]);
    }

    @Override
    public void precondition(double[] vector) {
        Objects.requireNonNull(factor).solve(vector);
        visited(2.0 * factor.size());
    }

    private void visited(double entries) {
        state.worked(entries / state.instance.cost().entries());
    }
}
