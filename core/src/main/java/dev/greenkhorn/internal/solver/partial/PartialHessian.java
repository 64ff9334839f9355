package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.internal.solver.accelerated.ConjugateGradients;
import dev.greenkhorn.internal.solver.accelerated.SchurFactor;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Minus the Hessian of the {@link PartialDual} over a {@link ShortList}, in the columns that are not spare.
 *
 * <p>It is that of a balanced problem with fewer points. The rows that are not full share one potential, so they merge
 * into one row. The spare columns cannot move, so what a row sends them adds to the diagonal.
 */
final class PartialHessian implements ConjugateGradients.Matrix {
    private final PartialDual dual;
    private final PartialDual.Point point;
    /** The entries of the plan over the mass, in compressed rows. The merged row is the last. */
    private final int[] starts;
    private final int[] columns;
    private final double[] masses;
    /** By row: all that it sends, and what it sends to spare columns. */
    private final double[] sent;
    private final double[] spare;
    private final double[] diagonal;
    private @Nullable SchurFactor factor;

    /** Computes the listed entries at a point, and keeps those whose logarithm is above a floor. */
    PartialHessian(PartialDual dual, PartialDual.Point point, ShortList list, double logFloor) {
        this.dual = dual;
        this.point = point;
        int last = point.rows.length;
        starts = new int[last + 2];
        columns = new int[list.size()];
        masses = new double[list.size()];
        sent = new double[last + 1];
        spare = new double[last + 1];
        diagonal = new double[point.columns.length];
        double[] merged = new double[diagonal.length];
        double[] rows = dual.logScales(point)[dual.pivot];
        int size = 0;
        for (int i = 0; i < last; i++) {
            int row = point.rows[i] < point.level ? i : last;
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                int j = list.points()[1 - dual.pivot][e];
                double exponent = rows[i] + point.columns[j] - list.costs()[e] / dual.eta();
                double mass = exponent > logFloor ? Math.exp(exponent) : 0;
                sent[row] += mass;
                if (point.isSpare(j)) {
                    spare[row] += mass;
                } else if (row == last) {
                    merged[j] += mass;
                } else if (mass > 0) {
                    columns[size] = j;
                    masses[size++] = mass;
                }
            }
            starts[i + 1] = size;
        }
        for (int j = 0; j < merged.length; j++) {
            if (merged[j] > 0) {
                columns[size] = j;
                masses[size++] = merged[j];
            }
        }
        starts[last + 1] = size;
        dual.visited(list.size());
    }

    /** The share of the plan's mass that the entries miss. */
    double missing() {
        return Math.max(0, 1 - Arrays.stream(sent).sum());
    }

    /** Adds a ridge to the diagonal. It must be called before the matrix is used. */
    void factor(IntToDoubleFunction ridge) {
        double[] listed = new double[diagonal.length];
        for (int e = 0; e < starts[sent.length]; e++) {
            listed[columns[e]] += masses[e];
        }
        // A column that has little of its mass, or little of it in the list, gets Sinkhorn's step.
        Arrays.setAll(diagonal, j -> point.isSpare(j) ? 1
                : Math.max(Double.MIN_NORMAL, ridge.applyAsDouble(j) + Math.max(0, point.stiffness(j) - 2 * listed[j])));
        factor = new SchurFactor(starts, columns, masses,
                DoubleStream.concat(Arrays.stream(diagonal), Arrays.stream(spare)).toArray());
        dual.visited(starts[sent.length] + (double) factor.size());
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
        dual.visited(starts[sent.length]);
    }

    @Override
    public void precondition(double[] vector) {
        Objects.requireNonNull(factor).solve(vector);
        dual.visited(2.0 * factor.size());
    }
}
