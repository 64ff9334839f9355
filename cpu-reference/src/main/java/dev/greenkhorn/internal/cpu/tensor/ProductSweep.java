package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * Three or more marginals with pair costs, summed by products of kernel matrices, which avoids an exp for each entry. A
 * slice that underflow may have made inaccurate goes to a fallback sweep that is accurate at any η. When most slices
 * do, the products are paused for a number of visits that doubles each time.
 */
public final class ProductSweep implements Sweep {
    /** A sum is accurate to its last bit if it is this many times its error. */
    private static final double DIGITS = 0x1p53;
    /**
     * The largest relative error of a slice. It is far stricter than the slice's own mass needs, so that its small
     * contributions to the other marginals are accurate too.
     */
    private static final double MAX_RELATIVE_ERROR = 0x1p-113;
    private static final int LONGEST_PAUSE = 64;

    private final KernelFactors factors;
    private final Sweep fallback;
    private final List<ProductWorker> workers = new ArrayList<>();
    /** The visits left in the current pause, and the length of the next pause. */
    private int pauseLeft;
    private int nextPause = 2;

    public ProductSweep(KernelFactors factors, Sweep fallback) {
        this.factors = factors;
        this.fallback = fallback;
    }

    @Override
    public void load(double[][] logScales, double eta) {
        long netSuccesses = 0;
        for (ProductWorker worker : workers) {
            netSuccesses += worker.netSuccesses;
            worker.netSuccesses = 0;
            worker.error = 0;
        }
        if (pauseLeft > 0) {
            pauseLeft--;
        } else if (netSuccesses < 0) {
            pauseLeft = nextPause;
            nextPause = Math.min(2 * nextPause, LONGEST_PAUSE);
        } else {
            nextPause = 2;
        }
        fallback.load(logScales, eta);
        if (pauseLeft == 0) {
            factors.load(logScales, eta);
        }
    }

    @Override
    public double floor(double size) {
        double error = 0;
        for (ProductWorker worker : workers) {
            error += worker.error;
        }
        return fallback.floor(size) + DIGITS * error;
    }

    @Override
    public Worker worker() {
        ProductWorker worker = new ProductWorker();
        workers.add(worker);
        return worker;
    }

    private final class ProductWorker implements Worker {
        private final ProductSlices slices = new ProductSlices(factors);
        private final Worker plain = fallback.worker();
        /** For each slice of the current block, its place among those that fell back, or −1. */
        private final int[] places = new int[BLOCK];
        private final int[] plainPoints = new int[BLOCK];
        private final double[] plainValues = new double[BLOCK];
        private final double[] plainCosts = new double[BLOCK];
        private int plainCount;
        /** In this visit: the slices summed by products minus those that fell back, and a bound on the lost mass. */
        private long netSuccesses;
        private double error;

        @Override
        public void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
            boolean withCost = meanCosts.length > 0;
            if (pauseLeft == 0) {
                slices.compute(points, at, count, withCost);
            }
            plainCount = 0;
            for (int r = 0; r < count; r++) {
                places[r] = pauseLeft == 0 && slices.relativeError(r) < MAX_RELATIVE_ERROR ? -1 : plainCount++;
                if (places[r] >= 0) {
                    plainPoints[places[r]] = points[at + r];
                    plainValues[places[r]] = logMasses[r];
                }
            }
            netSuccesses += count - 2L * plainCount;
            plain.compute(plainPoints, 0, plainCount, plainValues, withCost ? plainCosts : meanCosts);
            for (int r = 0; r < count; r++) {
                logMasses[r] = places[r] < 0 ? slices.logMass(r) : plainValues[places[r]];
                if (withCost) {
                    meanCosts[r] = places[r] < 0 ? slices.meanCost(r) : plainCosts[places[r]];
                }
            }
        }

        @Override
        public void add(double[] masses, int count) {
            for (int r = 0; r < count; r++) {
                if (places[r] < 0) {
                    slices.add(r, masses[r]);
                    error += Math.abs(masses[r]) * slices.relativeError(r);
                } else {
                    plainValues[places[r]] = masses[r];
                }
            }
            plain.add(plainValues, plainCount);
        }

        @Override
        public void drain(double[][] sums) {
            slices.drain(sums);
            plain.drain(sums);
        }
    }
}
