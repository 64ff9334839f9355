package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.solver.Blocks;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The entries of a plan on a {@link ShortList}, in compressed rows. Minus the Hessian of a semi-dual holds their
 * covariance: that of the other marginals' points, given the row. Those points are the dual's unknowns.
 */
public final class ListedPlan {
    /** A thread is given at least this many entries, which take longer than waking it. */
    private static final int LEAST_SHARE = 1 << 16;
    /** The passes that a run of Newton steps takes besides its work on the list. */
    private static final double LEAST_PRICE = 40;

    private final int pivot;
    private final double eta;
    private final int[] starts;
    /** For each marginal that has unknowns, each entry's unknown. */
    private final int[][] unknowns;
    private final double[] masses;
    private final double[] rowSums;
    private final int firstUnknown;
    /** Where each thread but the first adds up its rows of a product. They are zero between products. */
    private final double[][] partialProducts;

    /**
     * Computes the listed entries, exp(⊕logScales − C/η), and keeps those whose logarithm is above a floor.
     *
     * @param firsts marginal k has the unknowns from {@code firsts[k]} up to {@code firsts[k + 1]}, which may be none
     */
    public ListedPlan(ShortList list, int pivot, double[][] logScales, double eta, double logFloor, int[] firsts,
            int threads) {
        this.pivot = pivot;
        this.eta = eta;
        int[] axes = IntStream.range(0, logScales.length).filter(k -> firsts[k + 1] > firsts[k]).toArray();
        starts = new int[list.starts().length];
        rowSums = new double[starts.length - 1];
        Shares.run(shares(threads, list.size()), 0, rowSums.length, 1, (share, from, to) -> {
            for (int i = from; i < to; i++) {
                starts[i + 1] = countAbove(list, i, logScales, logFloor);
            }
        });
        for (int i = 0; i < rowSums.length; i++) {
            starts[i + 1] += starts[i];
        }
        unknowns = new int[axes.length][size()];
        masses = new double[size()];
        Shares.run(shares(threads, list.size()), 0, rowSums.length, 1, (share, from, to) -> {
            for (int i = from; i < to; i++) {
                int kept = starts[i];
                for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                    double exponent = exponent(list, i, e, logScales);
                    if (exponent > logFloor) {
                        masses[kept] = Math.exp(exponent);
                        rowSums[i] += masses[kept];
                        for (int a = 0; a < axes.length; a++) {
                            unknowns[a][kept] = firsts[axes[a]] + list.points()[axes[a]][e];
                        }
                        kept++;
                    }
                }
            }
        });
        firstUnknown = firsts[0];
        partialProducts = new double[shares(threads, size()) - 1][firsts[logScales.length] - firstUnknown];
    }

    private static int shares(int threads, int entries) {
        return Math.max(1, Math.min(threads, entries / LEAST_SHARE));
    }

    /**
     * The time that a typical run of Newton steps takes on a plan, in passes. It comes from rough nanoseconds, fitted
     * with SolveBenchmark. No clock is read, so that a solve on the CPU is the same every time.
     *
     * @param speedup how many times as fast as the host the device takes passes, and scans a matrix
     */
    public static double newtonPrice(Instance instance, double eta, int unknowns, double speedup) {
        double entries = instance.cost().entries();
        double visited = WorkEstimate.visitedShare(instance.cost(), eta);
        double summed = Math.min(instance.summation().entries(), entries * visited);
        double scan = instance.marginals() == 2 ? 1.5 * entries * visited / speedup : 20 * entries;
        // An entry that a pass may skip is too light to be listed.
        double listed = Math.min(entries * visited,
                (double) ShortList.rowLength(instance) * instance.shape()[instance.pivot()]);
        return priceOfRun(scan, 60 * listed, summed / speedup, unknowns);
    }

    /** The same, from the nanoseconds of a scan and of a step, and the host's entries that a pass is worth. */
    static double priceOfRun(double scan, double step, double summed, double unknowns) {
        return LEAST_PRICE + (3 * scan + 8 * step) / (0.4 * summed + 200 * unknowns);
    }

    private int countAbove(ShortList list, int i, double[][] logScales, double logFloor) {
        int count = 0;
        for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
            count += exponent(list, i, e, logScales) > logFloor ? 1 : 0;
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
    public SchurFactor factor(double[] diagonal, double slack) {
        double[] excess = Arrays.copyOf(diagonal, diagonal.length + rowSums.length);
        for (int i = 0; i < rowSums.length; i++) {
            excess[diagonal.length + i] = slack * rowSums[i];
        }
        return new SchurFactor(starts, unknowns[0], masses, excess);
    }

    /** Adds the covariance's product with a vector. */
    public void addProduct(double damping, double[] vector, double[] product) {
        int shares = Shares.run(partialProducts.length + 1, 0, rowSums.length, 1, (share, from, to) -> {
            double[] into = share == 0 ? product : partialProducts[share - 1];
            for (int i = from; i < to; i++) {
                if (rowSums[i] > 0) {
                    multiplyRow(i, damping, vector, into, share == 0 ? 0 : firstUnknown);
                }
            }
        });
        if (shares > 1) {
            new Blocks(shares).run(0, partialProducts[0].length, (from, to) -> {
                for (double[] part : partialProducts) {
                    for (int e = from; e < to; e++) {
                        product[firstUnknown + e] += part[e];
                        part[e] = 0;
                    }
                }
            });
        }
    }

    /** The product's first entry is that of the unknown {@code first}. */
    private void multiplyRow(int i, double damping, double[] vector, double[] product, int first) {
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
                    product[axis[e] - first] += masses[e] * (vector[other[e]] - centre);
                }
            }
        }
    }
}
