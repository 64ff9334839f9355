package dev.greenkhorn.internal.cpu.symmetric;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.symmetric.SortedWalk;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sums identical marginals over the sorted tuples alone, while they share one potential. Whatever makes or finds their
 * potentials unequal goes to an ordinary engine, so every answer is that of the potentials given.
 */
public final class SortedEngine implements Engine {
    /** The least work, in entries of a dense pass, that is worth waking a thread for. */
    private static final double WORK_PER_THREAD = 1e5;

    private final Instance instance;
    private final SymmetricCost cost;
    private final VectorOps ops;
    private final String name;
    private final Supplier<Engine> opener;
    private final Worker[] workers;
    /** Each point's potential plus the logarithm of its weight, and the same in base 2 with padding. */
    private final double[] logScales;
    private final double[] baseTwo;
    private @Nullable PairKernel kernel;
    private @Nullable Engine ordinary;
    /** Whether the ordinary engine made the last call, so that it can project from there. */
    private boolean ordinaryIsCurrent;

    /** The opener gives the ordinary engine, if one is ever needed. */
    public SortedEngine(Instance instance, SortedTuples way, VectorOps ops, int threads, String name,
            Supplier<Engine> opener) {
        this.instance = instance;
        this.ops = ops;
        this.name = name;
        this.opener = opener;
        cost = way.cost();
        workers = new Worker[(int) Math.max(1, Math.min(threads, way.work() / WORK_PER_THREAD))];
        Arrays.setAll(workers, share -> new Worker(cost, ops, share, workers.length));
        logScales = new double[cost.points()];
        baseTwo = new double[VectorOps.padded(cost.points())];
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean hasSingle() {
        return false;
    }

    @Override
    public void recompute(Iterate iterate) {
        if (load(iterate)) {
            pass(iterate, false);
        } else {
            ordinary().recompute(iterate);
            ordinaryIsCurrent = true;
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        if (load(iterate)) {
            return pass(iterate, true);
        }
        ordinaryIsCurrent = true;
        return ordinary().evaluate(iterate);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        ordinary().recompute(iterate, k, points, count);
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        ordinaryIsCurrent = true;
        return ordinary().relax(iterate, k, damping);
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        if (!ordinaryIsCurrent) {
            ordinary().recompute(iterate);
            ordinaryIsCurrent = true;
        }
        ordinary().project(iterate, k, batch, count);
    }

    @Override
    public void close() {
        kernel = null;
        if (ordinary != null) {
            ordinary.close();
        }
    }

    private Engine ordinary() {
        if (ordinary == null) {
            ordinary = opener.get();
        }
        return ordinary;
    }

    /** Takes the first marginal's potentials, and says whether all the others equal them. */
    private boolean load(Iterate iterate) {
        double[] shared = iterate.potentials[0];
        for (int j = 0; j < shared.length; j++) {
            logScales[j] = shared[j] + instance.logWeights(0)[j];
            baseTwo[j] = logScales[j] * VectorOps.LOG2_E;
        }
        ordinaryIsCurrent = false;
        return Tuples.areEqual(iterate.potentials);
    }

    /** Writes every marginal, and returns the transport cost if asked. */
    private double pass(Iterate iterate, boolean withCost) {
        if (cost.isOfPairs() && (kernel == null || kernel.eta() != iterate.eta)) {
            kernel = PairKernel.of(cost.pairs(), iterate.eta, false, ops);
        }
        PairKernel timesCost = withCost && kernel != null ? PairKernel.of(cost.pairs(), iterate.eta, true, ops) : null;
        Shares.forEach(workers.length, workers.length, share -> {
            workers[share].sums.clear(baseTwo, iterate.eta, withCost);
            workers[share].sumShare(logScales, kernel, timesCost);
        });
        SortedSums sums = workers[0].sums;
        for (int share = 1; share < workers.length; share++) {
            sums.add(workers[share].sums);
        }
        double transportCost = Math.copySign(Math.exp(sums.log(Math.abs(sums.cost))), sums.cost);
        double[] logRatios = iterate.logRatios[0];
        Arrays.setAll(logRatios, j -> sums.log(sums.counts[j] / cost.marginals()) - instance.logWeights(0)[j]);
        int[] light = IntStream.range(0, logRatios.length).filter(j -> sums.counts[j] < SortedSums.FLOOR).toArray();
        Shares.run(workers.length, 0, light.length, 1, (share, from, to) -> {
            for (int p = from; p < to; p++) {
                workers[share].sums.clear(baseTwo, iterate.eta, false);
                logRatios[light[p]] = iterate.potentials[0][light[p]] + workers[share].logSlice(light[p], logScales);
            }
        });
        for (int k = 0; k < cost.marginals(); k++) {
            for (int j = 0; j < logRatios.length; j++) {
                iterate.set(k, j, instance.weights(k)[j], logRatios[j]);
            }
        }
        return transportCost;
    }

    /** One thread's part. The threads take turns at the prefixes, so the same count of them gives the same bits. */
    private static final class Worker {
        private final SortedSums sums;
        private final SortedWalk walk;
        private final SortedProducts products;
        private final int marginals;
        private final int share;
        private final int shares;
        private long turn;

        Worker(SymmetricCost cost, VectorOps ops, int share, int shares) {
            this.share = share;
            this.shares = shares;
            marginals = cost.marginals();
            sums = new SortedSums(cost, ops);
            walk = sums.walk;
            products = new SortedProducts(cost, sums);
        }

        /** Sums by products if there is a kernel, and otherwise line by line. */
        void sumShare(double[] logScales, @Nullable PairKernel kernel, @Nullable PairKernel timesCost) {
            turn = 0;
            walk.start(logScales);
            if (kernel == null) {
                walk.visit(marginals - 1, () -> {
                    if (takesTurn()) {
                        sums.addLine();
                    }
                });
                return;
            }
            walk.visit(marginals - 3, () -> {
                for (int point = walk.limit(marginals - 3); point >= 0; point -= SortedProducts.BLOCKS) {
                    if (takesTurn()) {
                        products.add(point, kernel, timesCost);
                    }
                }
            });
        }

        private boolean takesTurn() {
            return turn++ % shares == share;
        }

        /** The logarithm of a point's mass, without its own log scale. It is accurate however small that is. */
        double logSlice(int point, double[] logScales) {
            walk.startHolding(point, logScales);
            walk.visit(marginals - 1, sums::addLine);
            return sums.log(sums.total);
        }
    }
}
