package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.StorageBudget;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows that are computed on each visit until that has cost as much as storing them would, and are then all stored, if
 * the budget has room. Rows that are very dear are so stored before their first pass. Without room, rows that come
 * from a matrix product are computed in {@link RowWindows}.
 */
public final class StoredRows extends CostRows {
    /** The most rows that a thread fills at a time. They share what they read of the other cloud. */
    private static final int GROUP = 192;

    private final CostRows source;
    private final int rows;
    private final StorageBudget budget;
    private final int threads;
    private final LongAdder computed = new LongAdder();
    private double patience;
    private double @Nullable [][] table;
    private @Nullable RowWindows windows;
    private int expected;

    /** The rows are stored when the visits come to more than this many passes. */
    public StoredRows(CostRows source, int rows, double passes, StorageBudget budget, int threads) {
        super(source.size, source.weight);
        this.source = source;
        this.rows = rows;
        this.budget = budget;
        this.threads = threads;
        patience = passes * rows;
    }

    @Override
    public void expect(int count) {
        expected = count;
        if (computed.sum() + count > patience) {
            patience = Double.POSITIVE_INFINITY;
            int length = VectorOps.padded(size);
            table = budget.allocate((length + 2.0) * rows * Double.BYTES, () -> filled(length)).orElse(null);
            if (table == null && source.productDimension() > 0) {
                double bytes = (source.productDimension() + (double) threads * RowWindows.ROWS) * length * Double.BYTES;
                windows = budget.allocate(bytes, () -> new RowWindows(source.filler(), size)).orElse(null);
            }
        }
    }

    @Override
    public boolean isStored() {
        return table != null;
    }

    @Override
    public boolean isWindowed() {
        return windows != null;
    }

    @Override
    public void find(int[] points, int at, int count, int from, int to, double[][] scratch, double[][] found) {
        double[][] known = table;
        if (windows != null) {
            windows.find(points, at, count, expected, found);
            return;
        }
        if (known == null) {
            computed.add(from == 0 ? count : 0);
            source.find(points, at, count, from, to, scratch, found);
            return;
        }
        for (int r = 0; r < count; r++) {
            found[r] = known[points[at + r]];
        }
    }

    private double[][] filled(int length) {
        double[][] all = new double[rows][length];
        Filler filler = source.filler();
        int group = Math.max(1, Math.min(GROUP, (rows + threads - 1) / threads));
        AtomicInteger next = new AtomicInteger();
        Cutoff.inParallel(threads, thread -> {
            for (int first = next.getAndAdd(group); first < rows; first = next.getAndAdd(group)) {
                Cutoff.check();
                int end = Math.min(rows, first + group);
                filler.fill(IntStream.range(first, end).toArray(), Arrays.copyOfRange(all, first, end));
            }
        });
        return all;
    }
}
