package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;

/**
 * Three or more marginals with pair costs, by products of kernels and no exp an entry. A slice that underflow may have
 * spoiled goes to a sweep that is right at any η, and when most do, the products rest for a growing number of visits.
 */
public final class ProductSweep implements Sweep {
    /** A sum is good to its last digit if it is this many times its error. */
    private static final double DIGITS = 0x1p53;
    /** Far stricter than a slice's own mass needs, so that its small shares in the other marginals are good too. */
    private static final double MOST_DOUBT = 0x1p-113;
    private static final int LONGEST_REST = 64;

    private final KernelFactors factors;
    private final Sweep fallback;
    private final List<ProductWorker> workers = new ArrayList<>();
    /** The visits still to go without products, and the length of the next such rest. */
    private int resting;
    private int nextRest = 2;

    public ProductSweep(KernelFactors factors, Sweep fallback) {
        this.factors = factors;
        this.fallback = fallback;
    }

    @Override
    public void load(double[][] logScales, double eta) {
        long lead = 0;
        for (ProductWorker worker : workers) {
            lead += worker.lead;
            worker.lead = 0;
            worker.error = 0;
        }
        if (resting > 0) {
            resting--;
        } else if (lead < 0) {
            resting = nextRest;
            nextRest = Math.min(2 * nextRest, LONGEST_REST);
        } else {
            nextRest = 2;
        }
        fallback.load(logScales, eta);
        if (resting == 0) {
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
        /** For each slice in hand, its place among those that fell back, or −1. */
        private final int[] places = new int[BLOCK];
        private final int[] plainPoints = new int[BLOCK];
        private final double[] plainValues = new double[BLOCK];
        private final double[] plainCosts = new double[BLOCK];
        private int plainCount;
        /** In this visit: the slices that products served less those they did not, and the most mass that was cut. */
        private long lead;
        private double error;

        @Override
        public void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
            boolean withCost = meanCosts.length > 0;
            if (resting == 0) {
                slices.compute(points, at, count, withCost);
            }
            plainCount = 0;
            for (int r = 0; r < count; r++) {
                places[r] = resting == 0 && slices.doubt(r) < MOST_DOUBT ? -1 : plainCount++;
                if (places[r] >= 0) {
                    plainPoints[places[r]] = points[at + r];
                    plainValues[places[r]] = logMasses[r];
                }
            }
            lead += count - 2L * plainCount;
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
                    error += Math.abs(masses[r]) * slices.doubt(r);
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
