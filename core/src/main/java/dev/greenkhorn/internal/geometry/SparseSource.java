package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;

/**
 * The entries of a sparse {@link CostTensor}. Read as a dense matrix, it has +∞ at each pair that is not stored.
 *
 * @param entries the finite entries
 * @param columns the number of columns
 */
public record SparseSource(EntryList entries, int columns) implements CostTensor.Source {
    /** The matrix of these entries. */
    public CostTensor tensor() {
        return CostTensor.view(new int[] {entries.rows(), columns}, this);
    }

    @Override
    public void read(long from, int count, double[] into, int at) {
        Arrays.fill(into, at, at + count, Double.POSITIVE_INFINITY);
        for (int done = 0; done < count; ) {
            int row = (int) ((from + done) / columns);
            int first = (int) ((from + done) % columns);
            int run = Math.min(count - done, columns - first);
            int found = entries.find(row, first);
            for (int e = found < 0 ? -found - 1 : found;
                    e < entries.starts()[row + 1] && entries.columns()[e] < first + run; e++) {
                into[at + done + entries.columns()[e] - first] = entries.costs()[e];
            }
            done += run;
        }
    }
}
