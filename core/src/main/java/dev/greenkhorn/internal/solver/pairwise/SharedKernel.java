package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Optional;

/** The kernel K = exp(−(C − min C)/η) of a square cost, computed once for all the solves between its histograms. */
final class SharedKernel {
    /** Smaller entries are stored as 0, since products with subnormal numbers are slow. */
    static final double LEAST_ENTRY = 1e-250;
    /** Above this many bins, a solve's own passes outweigh what it would save by sharing. */
    private static final int MOST_BINS = 4096;
    /** The copies of the kernel may take this share of the heap. */
    private static final double HEAP_SHARE = 1.0 / 3;

    final double eta;
    /** min C. */
    final double leastCost;
    final boolean symmetric;
    private final double[][] rows;
    private final double[][] columns;

    private SharedKernel(CostTensor cost, double eta, boolean symmetric) {
        int n = cost.shape()[0];
        this.eta = eta;
        this.symmetric = symmetric;
        rows = new double[n][n];
        columns = new double[n][n];
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < n; i++) {
            cost.read((long) i * n, n, rows[i], 0);
            least = Math.min(least, Arrays.stream(rows[i]).min().orElseThrow());
        }
        leastCost = least;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double entry = Math.exp((least - rows[i][j]) / eta);
                rows[i][j] = entry >= LEAST_ENTRY ? entry : 0;
                columns[j][i] = rows[i][j];
            }
        }
    }

    /** The kernel, if the cost is dense and there is room for it and for the part that each core's solve takes. */
    static Optional<SharedKernel> of(CostTensor cost, double eta, boolean symmetric) {
        double bytes = 2.0 * Double.BYTES * cost.entries() * (1 + Runtime.getRuntime().availableProcessors());
        boolean fits = cost.shape()[0] <= MOST_BINS && bytes <= HEAP_SHARE * Runtime.getRuntime().maxMemory();
        return fits && !cost.isSparse() ? Optional.of(new SharedKernel(cost, eta, symmetric)) : Optional.empty();
    }

    /** The rows of K at some bins, each cut down to some others. Both lists ascend. */
    double[][] rows(int[] own, int[] others) {
        return part(rows, own, others);
    }

    /** The same for its columns. */
    double[][] columns(int[] own, int[] others) {
        return part(columns, own, others);
    }

    private static double[][] part(double[][] lines, int[] own, int[] others) {
        double[][] part = new double[own.length][];
        for (int i = 0; i < own.length; i++) {
            part[i] = others.length == lines.length ? lines[own[i]] : select(lines[own[i]], others);
        }
        return part;
    }

    static double[] select(double[] values, int[] places) {
        double[] chosen = new double[places.length];
        for (int j = 0; j < places.length; j++) {
            chosen[j] = values[places[j]];
        }
        return chosen;
    }
}
