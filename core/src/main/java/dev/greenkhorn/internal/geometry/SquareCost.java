package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Questions about a square cost matrix whose rows and columns are the same bins. */
public final class SquareCost {
    /** Entries this close, as a share of their size, differ only by rounding. */
    private static final double ROUNDING = 1e-13;
    /** The rows that are compared with their columns at a time. */
    private static final int BAND = 64;

    private SquareCost() {}

    /** Whether a cost is a square matrix. */
    public static boolean isSquare(CostTensor cost) {
        int[] shape = cost.shape();
        return shape.length == 2 && shape[0] == shape[1];
    }

    /** Whether C_ij equals C_ji throughout, up to rounding. */
    public static boolean isSymmetric(CostTensor cost) {
        int n = cost.shape()[0];
        if (cost.source() instanceof SparseSource sparse) {
            EntryList own = sparse.entries();
            EntryList other = own.transposed(n);
            return Arrays.equals(own.starts(), other.starts()) && IntStream.range(0, own.size())
                    .allMatch(e -> own.columns()[e] == other.columns()[e] && close(own.costs()[e], other.costs()[e]));
        }
        double[][] rows = new double[Math.min(BAND, n)][n];
        double[] mirrored = new double[BAND];
        for (int first = 0; first < n; first += BAND) {
            int count = Math.min(BAND, n - first);
            for (int r = 0; r < count; r++) {
                cost.read((long) (first + r) * n, n, rows[r], 0);
            }
            for (int j = first; j < n; j++) {
                cost.read((long) j * n + first, count, mirrored, 0);
                for (int r = 0; r < count; r++) {
                    if (!close(rows[r][j], mirrored[r])) {
                        return false;
                    }
                }
            }
        }
        return true;
    }

    /** Whether some bin is forbidden to keep its own mass. */
    public static boolean isInfiniteOnDiagonal(CostTensor cost) {
        int n = cost.shape()[0];
        double[] entry = new double[1];
        for (int i = 0; i < n; i++) {
            cost.read((long) i * n + i, 1, entry, 0);
            if (entry[0] == Double.POSITIVE_INFINITY) {
                return true;
            }
        }
        return false;
    }

    /** Whether the diagonal is 0 and no entry is negative, so that unregularised transport to itself costs nothing. */
    public static boolean isLeastOnDiagonal(CostTensor cost) {
        int n = cost.shape()[0];
        double[] row = new double[n];
        for (int i = 0; i < n; i++) {
            cost.read((long) i * n + i, 1, row, 0);
            if (row[0] != 0) {
                return false;
            }
        }
        if (cost.source() instanceof SparseSource sparse) {
            return Arrays.stream(sparse.entries().costs()).noneMatch(entry -> entry < 0);
        }
        for (int i = 0; i < n; i++) {
            cost.read((long) i * n, n, row, 0);
            if (Arrays.stream(row).anyMatch(entry -> entry < 0)) {
                return false;
            }
        }
        return true;
    }

    private static boolean close(double a, double b) {
        return a == b || Math.abs(a - b) <= ROUNDING * Math.min(Math.abs(a), Math.abs(b));
    }
}
