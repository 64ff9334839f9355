package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Preconditions L-BFGS with the Hessian, so that its steps become Newton steps. Compare Brauer, Clason, Lorenz and
 * Wirth, "A Sinkhorn-Newton Method for Entropic Optimal Transport", 2017.
 *
 * <p>Minus the Hessian of the {@link SemiDual} is the covariance of the other marginals' points, given the pivot's. It
 * is summed on the host from the entries of the plan that matter, which are few when steps are slow, and then factored.
 * That is done only once L-BFGS has taken as long as factoring would.
 */
final class NewtonPreconditioner {
    /** The factor of this many unknowns takes 64 MB. */
    private static final int MOST_UNKNOWNS = 4000;
    private static final double FEWEST_PASSES = 4;
    /** The ridge, as a share of the error. */
    private static final double RIDGE = 0.03;

    private final SolveState state;
    private final Instance instance;
    private final SemiDual dual;
    /** The time that factoring takes, in passes. */
    private final double factoringPasses;
    /** The lower triangle of the matrix, and then of its Cholesky factor. */
    private double[][] rows = new double[0][];
    private boolean ready;
    private double since;

    NewtonPreconditioner(SolveState state, SemiDual dual) {
        this.state = state;
        this.dual = dual;
        instance = state.instance();
        // Rough nanoseconds, fitted with SolveBenchmark. No clock is read, so that a solve is the same every time.
        double unknowns = dual.weights.length;
        double entries = instance.cost().entries();
        factoringPasses = unknowns > MOST_UNKNOWNS ? Double.POSITIVE_INFINITY
                : (20 * entries + unknowns * unknowns * unknowns / 12)
                        / (0.4 * WorkEstimate.entriesPerPass(instance) + 200 * unknowns);
    }

    boolean isReady() {
        return ready;
    }

    boolean isDue() {
        return state.passes() - since >= Math.max(factoringPasses, FEWEST_PASSES);
    }

    void clear() {
        ready = false;
        since = state.passes();
    }

    /** Sums and factors the matrix at a point. A ridge that shrinks with the error keeps its steps finite. */
    void factor(SemiDual.Point point) {
        int size = dual.weights.length;
        if (rows.length == 0) {
            rows = new double[size][];
            Arrays.setAll(rows, e -> new double[e + 1]);
        }
        double ridge = Math.max(1e-13, RIDGE * point.error);
        double[] kept = sum(point, ridge / 100);
        for (int e = 0; e < size; e++) {
            double marginal = point.targets[e] - point.gradient[e];
            double diagonal = Math.max(point.stiffness[e], marginal);
            // What was left out goes on the diagonal, so that a point with little mass gets Sinkhorn's step.
            rows[e][e] += Math.max(0, diagonal - kept[e]) + Math.max(ridge * point.targets[e], Double.MIN_NORMAL);
        }
        for (int e = 0; e < size; e++) {
            double[] row = rows[e];
            for (int f = 0; f < e; f++) {
                double value = (row[f] - Vectors.dot(row, rows[f], f)) / rows[f][f];
                // Fill-in decays towards the subnormal numbers, on which processors crawl.
                row[f] = Math.abs(value) < 1e-100 ? 0 : value;
            }
            row[e] = Math.sqrt(Math.max(row[e] - Vectors.dot(row, row, e), 1e-15 * row[e] + Double.MIN_NORMAL));
        }
        state.worked(1);
        since = state.passes();
        ready = true;
    }

    /** Divides a vector by the matrix. */
    void solve(double[] vector) {
        for (int e = 0; e < vector.length; e++) {
            vector[e] = (vector[e] - Vectors.dot(rows[e], vector, e)) / rows[e][e];
        }
        for (int e = vector.length - 1; e >= 0; e--) {
            double[] row = rows[e];
            double value = vector[e] / row[e];
            vector[e] = value;
            for (int f = 0; f < e; f++) {
                vector[f] -= value * row[f];
            }
        }
    }

    /** Sums over the entries above a share of their lightest point, and returns the marginals of those entries. */
    private double[] sum(SemiDual.Point point, double share) {
        for (double[] row : rows) {
            Arrays.fill(row, 0);
        }
        int[] shape = instance.shape();
        int[] axes = IntStream.range(0, shape.length).filter(k -> k != dual.pivot).toArray();
        int last = axes[axes.length - 1];
        axes = Arrays.stream(axes).filter(k -> !instance.isFree(k)).toArray();
        int[] index = new int[shape.length];
        int[] unknowns = new int[axes.length];
        double[] line = new double[shape[last]];
        double[] slice = new double[rows.length];
        double[] kept = new double[rows.length];
        double logMass = Math.log(instance.mass());
        double logShare = Math.log(share * point.mass);
        double slope = 1 / state.iterate().eta;
        for (int i = 0; i < shape[dual.pivot]; i++) {
            index[dual.pivot] = i;
            double total = 0;
            do {
                double outer = -logMass;
                double lightest = Double.POSITIVE_INFINITY;
                for (int k = 0; k < shape.length; k++) {
                    if (k != last) {
                        outer += point.potentials[k][index[k]] + instance.logWeights(k)[index[k]];
                        lightest = Math.min(lightest, instance.logWeights(k)[index[k]]);
                    }
                }
                instance.cost().line(index, last, line);
                for (int j = 0; j < line.length; j++) {
                    double logWeight = instance.logWeights(last)[j];
                    double exponent = outer + point.potentials[last][j] + logWeight - line[j] * slope;
                    if (exponent > logShare - logMass + (logWeight < lightest ? logWeight : lightest)) {
                        for (int a = 0; a < axes.length; a++) {
                            unknowns[a] = dual.starts[axes[a]] + (axes[a] == last ? j : index[axes[a]]);
                        }
                        total += addEntry(Math.exp(exponent), unknowns, slice);
                    }
                }
            } while (Tuples.next(index, shape, dual.pivot, last));
            subtractMean(slice, total / state.targets().damping(dual.pivot), kept);
        }
        return kept;
    }

    private double addEntry(double mass, int[] unknowns, double[] slice) {
        for (int a = 0; a < unknowns.length; a++) {
            slice[unknowns[a]] += mass;
            for (int b = 0; b <= a; b++) {
                rows[unknowns[a]][unknowns[b]] += mass;
            }
        }
        return mass;
    }

    /** Turns a slice's second moments into its covariance, and empties it. */
    private void subtractMean(double[] slice, double total, double[] kept) {
        for (int e = slice.length - 1; e >= 0; e--) {
            if (slice[e] > 0) {
                double[] row = rows[e];
                double factor = slice[e] / total;
                for (int f = 0; f < row.length; f++) {
                    row[f] -= factor * slice[f];
                }
                kept[e] += slice[e];
                slice[e] = 0;
            }
        }
    }
}
