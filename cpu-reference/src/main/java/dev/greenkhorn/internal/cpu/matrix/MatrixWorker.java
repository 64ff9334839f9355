package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.geometry.SpatialOrder;
import org.jspecify.annotations.Nullable;

/** Sums rows of a matrix tile by tile, in either precision, and finds each row a shift that keeps its exp in range. */
abstract class MatrixWorker implements Sweep.Worker {
    /** The columns in a tile: few enough that its costs and potentials stay in the L1 cache (PassBenchmark). */
    static final int TILE = 512;

    /** The base-2 exponent added to each row of the current block. */
    final double[] shifts = new double[Sweep.BLOCK];
    /** The sum of each row of the current block. */
    final double[] totals = new double[Sweep.BLOCK];
    /** The padded length of a row. */
    final int length;

    /** The start and end of each run of columns that the current rows visit. The other columns add nothing. */
    final int[] runs;
    int runsEnd;

    private final TileSkipper.@Nullable Finder finder;
    private final double totalRange;
    private final double[] largest = new double[Sweep.BLOCK];

    /** A row is summed again unless its total is within this factor of 1. */
    MatrixWorker(int length, double totalRange, @Nullable TileSkipper tiles) {
        finder = tiles == null ? null : tiles.new Finder();
        runs = new int[2 * (length / SpatialOrder.LEAF + 1)];
        this.length = length;
        this.totalRange = totalRange;
    }

    /** Makes the costs of a tile ready. */
    abstract void find(int[] points, int at, int count, int from, int to, boolean keepCosts);

    /** Exponentiates row r of that tile under its shift, and returns the sum. */
    abstract double exp(int r, int from, int to);

    /** Exponentiates a tile of each row, and adds to {@link #totals}. */
    void sumTile(int[] points, int at, int count, int from, int to, boolean keepCosts) {
        find(points, at, count, from, to, keepCosts);
        for (int r = 0; r < count; r++) {
            totals[r] += exp(r, from, to);
        }
    }

    /** The largest exponent in row r of that tile, without its shift. */
    abstract double largest(int r, int from, int to);

    /** Σ mass·cost over row r. */
    abstract double massTimesCost(int r);

    /** The nearest shift that this precision can hold. */
    abstract double rounded(double shift);

    /** The base-2 exponent that has been taken out of every column. */
    abstract double base();

    @Override
    public final void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
        for (int r = 0; r < count; r++) {
            shifts[r] = rounded(base() - logMasses[r] * VectorOps.LOG2_E);
            largest[r] = 0;
        }
        if (!sum(points, at, count, meanCosts.length > 0)) {
            if (!shiftByTotals(count)) {
                shiftByMaxima(points, at, count);
            }
            sum(points, at, count, meanCosts.length > 0);
        }
        for (int r = 0; r < count; r++) {
            boolean empty = largest[r] == Double.NEGATIVE_INFINITY;
            logMasses[r] = empty ? largest[r] : Math.log(totals[r]) + (base() - shifts[r]) / VectorOps.LOG2_E;
            totals[r] = empty ? 1 : totals[r];
            if (meanCosts.length > 0) {
                meanCosts[r] = massTimesCost(r) / totals[r];
            }
        }
    }

    private boolean sum(int[] points, int at, int count, boolean keepCosts) {
        for (int r = 0; r < count; r++) {
            totals[r] = 0;
        }
        boolean skips = false;
        if (finder != null && finder.isActive()) {
            skips = true;
            runsEnd = finder.find(points, at, count, shifts, base(), runs);
        } else {
            runsEnd = 0;
            for (int from = 0; from < length; from += TILE) {
                runs[runsEnd++] = from;
                runs[runsEnd++] = Math.min(length, from + TILE);
            }
        }
        for (int run = 0; run < runsEnd; run += 2) {
            sumTile(points, at, count, runs[run], runs[run + 1], keepCosts);
        }
        boolean inRange = true;
        for (int r = 0; r < count; r++) {
            inRange &= totals[r] < totalRange && totals[r] > (skips ? TileSkipper.MIN_TOTAL : 1 / totalRange);
        }
        return inRange;
    }

    /**
     * Corrects the shifts by the totals just found, and returns false if one is out of range. A total that was too
     * small to justify the skipping is still a lower bound on the true one, which is enough here.
     */
    private boolean shiftByTotals(int count) {
        for (int r = 0; r < count; r++) {
            if (!(totals[r] < totalRange && totals[r] > 1 / totalRange)) {
                return false;
            }
            shifts[r] = rounded(shifts[r] - Math.log(totals[r]) * VectorOps.LOG2_E);
        }
        return true;
    }

    private void shiftByMaxima(int[] points, int at, int count) {
        for (int r = 0; r < count; r++) {
            largest[r] = Double.NEGATIVE_INFINITY;
        }
        for (int from = 0; from < length; from += TILE) {
            int to = Math.min(length, from + TILE);
            find(points, at, count, from, to, false);
            for (int r = 0; r < count; r++) {
                largest[r] = Math.max(largest[r], largest(r, from, to));
            }
        }
        for (int r = 0; r < count; r++) {
            shifts[r] = largest[r] == Double.NEGATIVE_INFINITY ? 0 : -largest[r];
        }
    }
}
