package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;

/** Conditional means over the stored entries of a sparse cost. One thread uses an instance. */
final class SparseSum {
    private final EntryList rows;
    private final double[] exponents;
    private final double scale;
    private final double[][] values;
    private final VectorOps ops;
    private final double[] masses;
    private final double[] gathered;
    private final double[] laneSums = new double[VectorOps.PAD];

    /** Takes the columns' log scales in base 2, and the values by function and column. */
    SparseSum(EntryList rows, double[] exponents, double eta, double[][] values, VectorOps ops) {
        this.rows = rows;
        this.exponents = exponents;
        this.values = values;
        this.ops = ops;
        scale = VectorOps.LOG2_E / eta;
        masses = new double[VectorOps.padded(exponents.length)];
        gathered = new double[masses.length];
    }

    /** The means of one row, or an empty array if it has no mass. */
    double[] means(int row) {
        int start = rows.starts()[row];
        int size = rows.starts()[row + 1] - start;
        int length = VectorOps.padded(size);
        System.arraycopy(rows.costs(), start, masses, 0, size);
        Arrays.fill(masses, size, length, 0);
        gather(exponents, start, size, Double.NEGATIVE_INFINITY);
        double largest = ops.largest(masses, scale, gathered, 0, length);
        if (largest == Double.NEGATIVE_INFINITY) {
            return new double[0];
        }
        double total = ops.exp(masses, scale, gathered, -largest, 0, length, masses, laneSums);
        double[] means = new double[values.length];
        for (int f = 0; f < means.length; f++) {
            gather(values[f], start, size, 0);
            means[f] = ops.massTimesCost(masses, gathered, 0, length, laneSums) / total;
        }
        return means;
    }

    private void gather(double[] byColumn, int start, int size, double padding) {
        for (int e = 0; e < size; e++) {
            gathered[e] = byColumn[rows.columns()[start + e]];
        }
        Arrays.fill(gathered, size, VectorOps.padded(size), padding);
    }
}
