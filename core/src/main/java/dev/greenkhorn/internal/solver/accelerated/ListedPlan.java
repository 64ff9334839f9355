package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.WorkEstimate;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The entries of a plan on a {@link ShortList}, in compressed rows. Minus the Hessian of a semi-dual holds their
 * covariance: that of the other marginals' points, given the row. Those points are the dual's unknowns.
 */
public final class ListedPlan {
    /** The entries to keep of a list this long are counted first, which takes a visit but saves memory. */
    private static final int LONG_LIST = 1 << 22;
    /** The passes that a run of Newton steps takes besides its work on the list. */
    private static final double LEAST_PRICE = 40;

    private final int pivot;
    private final double eta;
    private final int[] starts;
    /** For each marginal that has unknowns, each entry's unknown. */
    private final int[][] unknowns;
    private final double[] masses;
    private final double[] rowSums;

    /**
     * Computes the listed entries, exp(⊕logScales − C/η), and keeps those whose logarithm is above a floor.
     *
     * @param firsts marginal k has the unknowns from {@code firsts[k]} up to {@code firsts[k + 1]}, which may be none
     */
    public ListedPlan(ShortList list, int pivot, double[][] logScales, double eta, double logFloor, int[] firsts) {
        this.pivot = pivot;
        this.eta = eta;
        int[] axes = IntStream.range(0, logScales.length).filter(k -> firsts[k + 1] > firsts[k]).toArray();
        starts = new int[list.starts().length];
        int room = list.size() < LONG_LIST ? list.size() : countAbove(list, logScales, logFloor);
        unknowns = new int[axes.length][room];
        masses = new double[room];
        rowSums = new double[starts.length - 1];
        int size = 0;
        for (int i = 0; i < rowSums.length; i++) {
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                double exponent = exponent(list, i, e, logScales);
                if (exponent > logFloor) {
                    masses[size] = Math.exp(exponent);
                    rowSums[i] += masses[size];
                    for (int a = 0; a < axes.length; a++) {
                        unknowns[a][size] = firsts[axes[a]] + list.points()[axes[a]][e];
                    }
                    size++;
                }
            }
            starts[i + 1] = size;
        }
    }

    /**
     * The time that a typical run of Newton steps takes on a plan, in passes. It comes from rough nanoseconds, fitted
     * with SolveBenchmark. No clock is read, so that a solve is the same every time.
     */
    public static double newtonPrice(Instance instance, double eta, int unknowns) {
        double entries = instance.cost().entries();
        double visited = WorkEstimate.visitedShare(instance.cost(), eta);
        double summed = Math.min(instance.summation().entries(), entries * visited);
        double pass = 0.4 * summed + 200.0 * unknowns;
        double scan = instance.marginals() == 2 ? 1.5 * entries * visited : 20 * entries;
        double listed = Math.min(entries, (double) ShortList.rowLength(instance) * instance.shape()[instance.pivot()]);
        return LEAST_PRICE + (3 * scan + 8 * 60 * listed) / pass;
    }

    private int countAbove(ShortList list, double[][] logScales, double logFloor) {
        int count = 0;
        for (int i = 0; i + 1 < list.starts().length; i++) {
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                count += exponent(list, i, e, logScales) > logFloor ? 1 : 0;
            }
        }
        return count;
    }

    private double exponent(ShortList list, int i, int e, double[][] logScales) {
        double exponent = -(1 / eta) * list.costs()[e];
        for (int k = 0; k < logScales.length; k++) {
            exponent += logScales[k][k == pivot ? i : list.points()[k][e]];
        }
        return exponent;
    }

    /** The number of entries. */
    public int size() {
        return starts[rowSums.length];
    }

    /** Their total. */
    public double mass() {
        return Arrays.stream(rowSums).sum();
    }

    /** Whether one marginal has all the unknowns, so that the covariance comes from a graph's Laplacian. */
    boolean isBipartite() {
        return unknowns.length == 1;
    }

    /** Adds to each unknown the mass that is listed there. */
    public void addMasses(double[] listed) {
        for (int[] axis : unknowns) {
            for (int e = 0; e < size(); e++) {
                listed[axis[e]] += masses[e];
            }
        }
    }

    /**
     * Adds the covariance's diagonal.
     *
     * @param damping the share of a full projection that the rows take
     * @param slice zeros to work in, which are left as they were
     */
    public void addVariances(double damping, double[] variances, double[] slice) {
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
    }

    /** Factors the covariance of a bipartite plan, plus a diagonal. The rows have this slack. */
    SchurFactor factor(double[] diagonal, double slack) {
        double[] excess = Arrays.copyOf(diagonal, diagonal.length + rowSums.length);
        for (int i = 0; i < rowSums.length; i++) {
            excess[diagonal.length + i] = slack * rowSums[i];
        }
        return new SchurFactor(starts, unknowns[0], masses, excess);
    }

    /** Adds the covariance's product with a vector. */
    public void addProduct(double damping, double[] vector, double[] product) {
        for (int i = 0; i < rowSums.length; i++) {
            if (rowSums[i] > 0) {
                multiplyRow(i, damping, vector, product);
            }
        }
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
}
