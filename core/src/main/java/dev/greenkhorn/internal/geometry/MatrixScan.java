package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What {@link Tensors} needs to know of a whole matrix, found by reading it once, on several threads.
 *
 * @param least the least entry, or 0 if that is less
 * @param forbids whether some entry is +∞
 * @param offsets the least entry of each row, and then of each column once those are subtracted; 0 where there is none
 */
record MatrixScan(double least, boolean forbids, double[][] offsets) {
    /** The fewest entries that are worth a task. */
    private static final long ENTRIES_PER_BAND = 1 << 21;
    private static final int MOST_BANDS = 16;

    /** Scans a matrix. The result is empty if an entry is NaN or −∞. */
    static Optional<MatrixScan> of(CostTensor matrix) {
        int rows = matrix.shape()[0];
        int count = (int) Math.max(1, Math.min(Math.min(rows, MOST_BANDS), matrix.entries() / ENTRIES_PER_BAND));
        double[] ofRows = new double[rows];
        IntStream numbers = count > 1 ? IntStream.range(0, count).parallel() : IntStream.of(0);
        List<Band> bands = numbers.mapToObj(b -> new Band(matrix, (int) ((long) rows * b / count),
                (int) ((long) rows * (b + 1) / count), ofRows)).toList();
        double[] ofColumns = bands.get(0).ofColumns;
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
            if (row[j] - offset < minima[j]) {
                minima[j] = row[j] - offset;
            }
        }
    }

    /** The scan of some adjacent rows. */
    private static final class Band {
        final double[] ofColumns;
        boolean invalid;
        boolean forbids;

        Band(CostTensor matrix, int from, int to, double[] ofRows) {
            double[] row = new double[matrix.shape()[1]];
            ofColumns = new double[row.length];
            Arrays.fill(ofColumns, Double.POSITIVE_INFINITY);
            for (int i = from; i < to; i++) {
                matrix.read((long) i * row.length, row.length, row, 0);
                ofRows[i] = checkedLeast(row);
                lower(ofColumns, row, ofRows[i]);
            }
        }

        private double checkedLeast(double[] row) {
            double least = Double.POSITIVE_INFINITY;
            for (double entry : row) {
                // Few entries lower the minimum or are not finite, so the processor predicts both branches.
                if (!(entry >= least)) {
                    invalid |= !(entry > Double.NEGATIVE_INFINITY);
                    least = entry;
                } else if (entry == Double.POSITIVE_INFINITY) {
                    forbids = true;
                }
            }
            return Double.isFinite(least) ? least : 0;
        }
    }
}
