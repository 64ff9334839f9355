package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;
import java.util.function.Supplier;

/** The primitive <em>sum</em> between two marginals on the CPU. Its bits do not depend on the threads. */
public final class CpuSum {
    /** The fewest entries that are worth waking a thread for. */
    private static final double ENTRIES_PER_THREAD = 60_000;
    /** A function with a value above this is scaled down by {@link #HEADROOM}, so that its sums cannot overflow. */
    private static final double HUGE = 1e290;
    private static final double HEADROOM = 0x1p64;

    private final Instance instance;
    private final Cost cost;
    private final VectorOps ops;
    private final int threads;

    public CpuSum(Instance instance, VectorOps ops, int threads) {
        this.instance = instance;
        cost = instance.cost();
        this.ops = ops;
        this.threads = threads;
    }

    /** As {@link Engine#sum}. A weighted sum needs a cost that is not sparse. */
    public double[][] means(Iterate iterate, Sum asked) {
        Sum sum = asked instanceof Sum.Weighted weighted ? weighted.plain() : asked;
        double[] exponents = new double[cost.shape()[sum.l()]];
        Arrays.setAll(exponents,
                j -> (iterate.potentials[sum.l()][j] + instance.logWeights(sum.l())[j]) * VectorOps.LOG2_E);
        if (sum instanceof Sum.Values given) {
            double[] units = Arrays.stream(given.values())
                    .mapToDouble(all -> Arrays.stream(all).anyMatch(v -> Math.abs(v) > HUGE) ? HEADROOM : 1).toArray();
            double[][] values = given.values().clone();
            Arrays.setAll(values,
                    f -> units[f] == 1 ? values[f] : Arrays.stream(values[f]).map(v -> v / HEADROOM).toArray());
            return scaled(ofValues(asked, exponents, iterate.eta, values), units);
        }
        PointTiles tiles = new PointTiles(instance.points(), sum.k(), ops);
        double[] weights = new double[tiles.own.length];
        Arrays.fill(weights, tiles.weight);
        return scaled(dense(asked, tiles, exponents, iterate.eta, () -> new SlopeSummand(tiles, ops), weights.length),
                weights);
    }

    private double[][] ofValues(Sum sum, double[] exponents, double eta, double[][] values) {
        int k = sum.k();
        if (cost.sparse().isEmpty()) {
            CostTiles tiles = CostTiles.of(cost, k, ops);
            return dense(sum, tiles, exponents, eta, ValueSummand.of(tiles, values, ops), values.length);
        }
        EntryList rows = cost.sparse().get().byPointsOf(k);
        double[][] means = new double[rows.rows()][];
        share(means.length, (share, from, to) -> {
            SparseSum sums = new SparseSum(rows, exponents, eta, values, ops);
            for (int i = from; i < to; i++) {
                means[i] = sums.means(i);
            }
        });
        return means;
    }

    private double[][] dense(Sum sum, CostTiles tiles, double[] exponents, double eta, Supplier<Summand> summands,
            int size) {
        double[][] parts = new double[tiles.across][];
        for (int tile = 0; tile < parts.length; tile++) {
            parts[tile] = tiles.part(exponents, tile);
            Arrays.fill(parts[tile], tiles.width(tile), tiles.padded(tile), Double.NEGATIVE_INFINITY);
        }
        double[][] means = new double[tiles.rows][];
        share((tiles.rows - 1) / tiles.height + 1, (share, from, to) -> {
            Summand summand = sum instanceof Sum.Weighted weighted
                    ? new WeightedSummand(tiles, weighted, eta, summands.get()) : summands.get();
            DenseSum sums = new DenseSum(tiles, parts, eta, summand, ops);
            for (int block = from; block < to; block++) {
                Cutoff.check();
                int first = block * tiles.height;
                int count = Math.min(tiles.height, tiles.rows - first);
                System.arraycopy(sums.means(first, count, size), 0, means, first, count);
            }
        });
        return means;
    }

    /** Shares out this many equal parts of the cost. */
    private void share(int parts, Shares.Work work) {
        Shares.run(threads, 0, parts, (int) (ENTRIES_PER_THREAD * parts / cost.entries()), work);
    }

    private static double[][] scaled(double[][] means, double[] factors) {
        for (double[] mean : means) {
            for (int f = 0; f < mean.length; f++) {
                mean[f] *= factors[f];
            }
        }
        return means;
    }
}
