package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseCost;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Two marginals under a sparse cost, in double precision. The exponents of a block of rows are gathered side by side,
 * each less the largest of its row, so that one vector loop exponentiates them however short the rows are.
 */
public final class SparseSweep implements Sweep {
    /** An entry below this share of its row's largest may have been clamped by {@link VectorOps#exp}. */
    private static final double CLAMPED = Math.scalb(2.0, -VectorOps.LIMIT);

    private final int[] starts;
    private final int[] partners;
    private final double[] costs;
    private final int other;
    private final VectorOps ops;
    /** The other marginal's log scales. */
    private final double[] exponents;
    private final @Nullable ColumnBins bins;
    private double eta;
    private long loads;

    public SparseSweep(SparseCost cost, int axis, VectorOps ops, int threads) {
        EntryList rows = cost.byPointsOf(axis);
        starts = rows.starts();
        partners = rows.columns();
        costs = rows.costs();
        other = 1 - axis;
        this.ops = ops;
        exponents = new double[cost.shape()[other]];
        bins = exponents.length < ColumnBins.FEWEST_COLUMNS ? null : new ColumnBins(rows, exponents.length, threads);
    }

    @Override
    public void load(double[][] logScales, double newEta) {
        System.arraycopy(logScales[other], 0, exponents, 0, exponents.length);
        eta = newEta;
        loads++;
    }

    @Override
    public double floor(double size) {
        return MatrixSweep.FLOOR * size;
    }

    @Override
    public Worker worker() {
        return new SparseWorker();
    }

    private final class SparseWorker implements Worker {
        private final double[] sums = new double[exponents.length];
        private final double[] laneSums = new double[VectorOps.PAD];
        /** For each row of the block, its first entry in the cost and in {@link #masses}. */
        private final int[] firsts = new int[BLOCK];
        private final int[] places = new int[BLOCK + 1];
        private final double[] totals = new double[BLOCK];
        private double[] masses = {};
        private double[] zeros = {};
        /** The log scales and the sums of a panel's slots; that panel or -1, and the load that filled it. */
        private final double[] slotExponents = new double[bins == null ? 0 : bins.room];
        private final double[] slotSums = new double[slotExponents.length];
        private int panel = -1;
        private long panelLoad;
        /** The present block's sums, and by entry its place in them: a column, or a slot. */
        private double[] targets = sums;
        private int[] indices = partners;

        @Override
        public void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
            for (int r = 0; r < count; r++) {
                firsts[r] = starts[points[at + r]];
                places[r + 1] = places[r] + starts[points[at + r] + 1] - firsts[r];
            }
            int length = VectorOps.padded(places[count]);
            if (length > masses.length) {
                masses = new double[length];
                zeros = new double[length];
            }
            double[] sources = exponents;
            targets = sums;
            indices = partners;
            // Only a visit to all the rows in order repays a panel.
            if (bins != null && points[at] == at && points[at + count - 1] == at + count - 1
                    && bins.panelOf(at) == bins.panelOf(at + count - 1)) {
                enter(bins, bins.panelOf(at));
                sources = slotExponents;
                targets = slotSums;
                indices = bins.slots;
            }
            // These reads may miss the cache, and overlap best in a loop that does nothing else.
            for (int r = 0; r < count; r++) {
                for (int p = places[r], e = firsts[r]; p < places[r + 1]; p++, e++) {
                    masses[p] = sources[indices[e]];
                }
            }
            for (int r = 0; r < count; r++) {
                logMasses[r] = shiftedExponents(r);
            }
            Arrays.fill(masses, places[count], length, 0);
            ops.exp(masses, -VectorOps.LOG2_E, zeros, 0, 0, length, masses, laneSums);
            for (int r = 0; r < count; r++) {
                double total = 0;
                for (int p = places[r]; p < places[r + 1]; p++) {
                    total += masses[p];
                }
                totals[r] = total;
                logMasses[r] += Math.log(total);
                if (meanCosts.length > 0) {
                    meanCosts[r] = meanCost(r);
                }
            }
        }

        private void enter(ColumnBins binned, int next) {
            if (next != panel || panelLoad != loads) {
                leavePanel();
                binned.gather(next, exponents, slotExponents);
                panel = next;
                panelLoad = loads;
            }
        }

        private void leavePanel() {
            if (bins != null && panel >= 0) {
                bins.scatter(panel, slotSums, sums);
                panel = -1;
            }
        }

        /** Turns a row's log scales into its exponents less their largest, and returns that. */
        private double shiftedExponents(int r) {
            double slope = 1 / eta;
            double largest = Double.NEGATIVE_INFINITY;
            for (int p = places[r], e = firsts[r]; p < places[r + 1]; p++, e++) {
                masses[p] -= slope * costs[e];
                largest = Math.max(largest, masses[p]);
            }
            double shift = largest == Double.NEGATIVE_INFINITY ? 0 : largest;
            for (int p = places[r]; p < places[r + 1]; p++) {
                masses[p] -= shift;
            }
            return largest;
        }

        private double meanCost(int r) {
            double mean = 0;
            for (int p = places[r], e = firsts[r]; p < places[r + 1]; p++, e++) {
                mean += masses[p] > CLAMPED ? masses[p] / totals[r] * costs[e] : 0;
            }
            return mean;
        }

        @Override
        public void add(double[] given, int count) {
            for (int r = 0; r < count; r++) {
                double scale = given[r] == 0 ? 0 : given[r] / totals[r];
                for (int p = places[r], e = firsts[r]; p < places[r + 1]; p++, e++) {
                    targets[indices[e]] += scale * masses[p];
                }
            }
        }

        @Override
        public void drain(double[][] into) {
            leavePanel();
            double[] total = into[other];
            for (int j = 0; j < sums.length; j++) {
                total[j] += sums[j];
                sums[j] = 0;
            }
        }
    }
}
