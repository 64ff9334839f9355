package dev.greenkhorn.internal.cpu.sweep;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Shares the slices of a sweep among threads. The shares depend only on the counts, and their sums are added in a
 * fixed order, so the same input and thread count give the same bits.
 */
public final class WorkerPool {
    /** The mass that a slice adds to the other marginals. */
    public interface Masses {
        double of(int point, double logMass);
    }

    /** The fewest entries that are worth waking a thread for (PassBenchmark). */
    private static final double ENTRIES_PER_THREAD = 60_000;
    /** The most shares for each thread. Having several evens out the load when a core is busy or tiles are skipped. */
    private static final int SHARES_PER_THREAD = 6;
    /** A thread gets several shares only if each has at least this many entries. */
    private static final double SHARE_ENTRIES = 2e6;
    /** Each share has its own buffers, so shares times buffer entries is kept below this. */
    private static final double BUFFERED_ENTRIES = 1e6;
    private static final double[] NONE = {};

    private final Sweep sweep;
    private final int threads;
    private final double sliceEntries;
    private final double bufferEntries;
    private final List<Share> shares = new ArrayList<>();
    private int activeShares;

    /** For a sweep whose workers have buffers as large as a slice. */
    public WorkerPool(Sweep sweep, int threads, double sliceEntries) {
        this(sweep, threads, sliceEntries, sliceEntries);
    }

    public WorkerPool(Sweep sweep, int threads, double sliceEntries, double bufferEntries) {
        this.sweep = sweep;
        this.threads = threads;
        this.sliceEntries = sliceEntries;
        this.bufferEntries = bufferEntries;
    }

    public Sweep sweep() {
        return sweep;
    }

    /**
     * Visits slices of a sweep that has been loaded.
     *
     * @param logMasses by point: holds guesses, and receives the log mass of each slice visited
     */
    public void visit(int[] points, int count, double[] logMasses, Masses masses, boolean withCost) {
        double entries = count * sliceEntries;
        int running = (int) Math.max(1, Math.min(Math.min(threads, count), entries / ENTRIES_PER_THREAD));
        int most = (int) Math.min(Math.min(count, SHARES_PER_THREAD * running), BUFFERED_ENTRIES / bufferEntries);
        activeShares = running == 1 ? 1 : (int) Math.max(running, Math.min(most, entries / SHARE_ENTRIES));
        while (shares.size() < activeShares) {
            shares.add(new Share(sweep.worker()));
        }
        if (activeShares == 1) {
            shares.get(0).visit(0, points, count, logMasses, masses, withCost);
            return;
        }
        AtomicInteger next = new AtomicInteger();
        Cutoff.inParallel(running, thread -> {
            for (int share = next.getAndIncrement(); share < activeShares; share = next.getAndIncrement()) {
                shares.get(share).visit(share, points, count, logMasses, masses, withCost);
            }
        });
    }

    /** Adds what the last visit gave the other marginals, and returns the total size of the masses. */
    public double drain(double[][] sums) {
        double size = 0;
        for (int t = 0; t < activeShares; t++) {
            shares.get(t).worker.drain(sums);
            size += shares.get(t).size;
        }
        return size;
    }

    /** Σ mass·cost over the last visit, if it asked for that. */
    public double cost() {
        return shares.subList(0, activeShares).stream().mapToDouble(share -> share.cost).sum();
    }

    /** A worker, and its totals over one contiguous part of the points. */
    private final class Share {
        private final Sweep.Worker worker;
        private final double[] values = new double[Sweep.BLOCK];
        private final double[] meanCosts = new double[Sweep.BLOCK];
        private double size;
        private double cost;
        /** The entries since the clock was last read. That takes as long as a block of short slices does. */
        private double unchecked;

        Share(Sweep.Worker worker) {
            this.worker = worker;
        }

        void visit(int share, int[] points, int count, double[] logMasses, Masses masses, boolean withCost) {
            double sizeSoFar = 0;
            double costSoFar = 0;
            int end = (int) ((long) count * (share + 1) / activeShares);
            for (int at = (int) ((long) count * share / activeShares); at < end; at += Sweep.BLOCK) {
                unchecked += Sweep.BLOCK * sliceEntries;
                if (unchecked >= ENTRIES_PER_THREAD) {
                    unchecked = 0;
                    Cutoff.check();
                }
                int block = Math.min(Sweep.BLOCK, end - at);
                for (int r = 0; r < block; r++) {
                    values[r] = logMasses[points[at + r]];
                }
                worker.compute(points, at, block, values, withCost ? meanCosts : NONE);
                boolean any = false;
                for (int r = 0; r < block; r++) {
                    int point = points[at + r];
                    logMasses[point] = values[r];
                    values[r] = values[r] == Double.NEGATIVE_INFINITY ? 0 : masses.of(point, values[r]);
                    any |= values[r] != 0;
                    sizeSoFar += Math.abs(values[r]);
                    costSoFar += withCost && values[r] != 0 ? values[r] * meanCosts[r] : 0;
                }
                if (any) {
                    worker.add(values, block);
                }
            }
            size = sizeSoFar;
            cost = costSoFar;
        }
    }
}
