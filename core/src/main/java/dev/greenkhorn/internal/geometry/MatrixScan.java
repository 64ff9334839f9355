package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Optional;

/**
 * What {@link Tensors} needs to know of a whole matrix, found by reading it once. The loops that update the columns
 * have no branch, so that the JIT compiler can vectorise them.
 *
 * @param least the least entry, or 0 if that is less
 * @param forbids whether some entry is +∞
 * @param offsets the least entry of each row, and then of each column once those are subtracted; 0 where there is none
 */
record MatrixScan(double least, boolean forbids, double[][] offsets) {
    /** The fewest entries that are worth a thread. */
    private static final long ENTRIES_PER_BAND = 1 << 21;

    /** Scans a matrix on up to this many threads. The result is empty if an entry is NaN or −∞. */
    static Optional<MatrixScan> of(CostTensor matrix, int threads) {
        int rows = matrix.shape()[0];
        int count = (int) Math.max(1, Math.min(Math.min(rows, threads), matrix.entries() / ENTRIES_PER_BAND));
        double[] ofRows = new double[rows];
        Band[] bands = new Band[count];
        Cutoff.inParallel(count, b -> bands[b] =
                new Band(matrix, (int) ((long) rows * b / count), (int) ((long) rows * (b + 1) / count), ofRows));
        double[] ofColumns = bands[0].ofColumns;
        boolean forbids = false;
        for (Band band : bands) {
            if (band.invalid) {
                return Optional.empty();
            }
            forbids |= band.forbids;
            lower(ofColumns, band.ofColumns, 0);
        }
        Arrays.setAll(ofColumns, j -> Double.isFinite(ofColumns[j]) ? ofColumns[j] : 0);
        return Optional.of(new MatrixScan(Math.min(0, Arrays.stream(ofRows).min().orElseThrow()), forbids,
                new double[][] {ofRows, ofColumns}));
    }

    private static void lower(double[] minima, double[] row, double offset) {
        for (int j = 0; j < row.length; j++) {
            minima[j] = Math.min(minima[j], row[j] - offset);
        }
    }

    /** The scan of some adjacent rows. */
    private static final class Band {
        final double[] ofColumns;
        boolean invalid;
        boolean forbids;

        Band(CostTensor matrix, int from, int to, double[] ofRows) {
            double[] row = new double[matrix.shape()[1]];
            double[] largest = new double[row.length];
            ofColumns = new double[row.length];
            Arrays.fill(ofColumns, Double.POSITIVE_INFINITY);
            for (int i = from; i < to; i++) {
                Cutoff.check();
                matrix.read((long) i * row.length, row.length, row, 0);
                double least = least(row);
                invalid |= least == Double.NEGATIVE_INFINITY;
                ofRows[i] = Double.isFinite(least) ? least : 0;
                lower(ofColumns, row, ofRows[i]);
                raise(largest, row);
            }
            for (double entry : largest) {
                invalid |= Double.isNaN(entry);
                forbids |= entry == Double.POSITIVE_INFINITY;
            }
        }

        /** It passes over NaN. The branch is seldom taken, and is much faster than a chain of {@link Math#min}. */
        private static double least(double[] row) {
            double least = Double.POSITIVE_INFINITY;
            for (double entry : row) {
                if (entry < least) {
                    least = entry;
                }
            }
            return least;
        }

        private static void raise(double[] maxima, double[] row) {
            for (int j = 0; j < row.length; j++) {
                maxima[j] = Math.max(maxima[j], row[j]);
            }
        }
    }
}
