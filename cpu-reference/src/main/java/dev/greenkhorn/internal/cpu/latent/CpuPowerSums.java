package dev.greenkhorn.internal.cpu.latent;

import static dev.greenkhorn.internal.cpu.simd.PolynomialOps.BLOCK;
import static dev.greenkhorn.internal.cpu.simd.PolynomialOps.ROWS;

import dev.greenkhorn.internal.cpu.simd.PolynomialOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.latent.PowerSums;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.Arrays;

/** Moments as a matrix product, and polynomials by Horner's rule, a block of points at a time on all the threads. */
public final class CpuPowerSums implements PowerSums {
    /** The fewest multiply-adds that repay a thread. */
    private static final int LEAST_WORK = 1 << 20;

    private final PolynomialOps ops;
    private final String name;
    private final double[][][] ratios;
    private final Worker[] workers;

    /** For so many marginals, on these loops. The name is the CPU engine's. */
    public CpuPowerSums(int marginals, VectorOps loops, int threads, String name) {
        this.name = name;
        ops = PolynomialOps.of(loops);
        ratios = new double[marginals][][];
        workers = new Worker[threads];
        Arrays.setAll(workers, thread -> new Worker());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void load(int k, double[][] given) {
        ratios[k] = given;
    }

    @Override
    public void moments(int k, int from, int to, double[] weights, int[] box, double[] moments) {
        int lines = box[0] * box[1];
        int shares = Shares.run(workers.length, from, to, LEAST_WORK / (lines * box[2]) + BLOCK,
                (share, start, end) -> workers[share].moments(ratios[k], start, end, weights, box));
        int width = ops.width(box[2]);
        Arrays.fill(moments, 0, lines * box[2], 0);
        for (int share = 0; share < shares; share++) {
            double[] own = workers[share].sums;
            for (int line = 0; line < lines; line++) {
                for (int c = 0; c < box[2]; c++) {
                    moments[line * box[2] + c] += own[line * width + c];
                }
            }
        }
    }

    @Override
    public void evaluate(int k, int from, int to, double[] coefficients, int[] box, double[] values) {
        Shares.run(workers.length, from, to, LEAST_WORK / (box[0] * box[1] * box[2]) + BLOCK,
                (share, start, end) -> workers[share].evaluate(ratios[k], start, end, coefficients, box, values));
    }

    @Override
    public void close() {
        // Its threads are the common pool's.
    }

    /** One thread's arrays. */
    private final class Worker {
        /** The block's ratios, by axis. */
        private final double[][] q = new double[3][BLOCK];
        private final double[][] rows = new double[ROWS][BLOCK];
        private final double[] plane = new double[BLOCK];
        private final double[] total = new double[BLOCK];
        private final double[] scratch = new double[BLOCK];
        private double[] powers = new double[0];
        private double[] sums = new double[0];

        void moments(double[][] all, int from, int to, double[] weights, int[] box) {
            int width = ops.width(box[2]);
            int size = (box[0] * box[1] + ROWS) * width;
            sums = sums.length < size ? new double[size] : sums;
            powers = powers.length < BLOCK * width ? new double[BLOCK * width] : powers;
            Arrays.fill(sums, 0, size, 0);
            Arrays.fill(powers, 0);
            for (int first = from; first < to; first += BLOCK) {
                Cutoff.check();
                int count = loadBlock(all, first, to);
                System.arraycopy(weights, first, plane, 0, count);
                Arrays.fill(plane, count, BLOCK, 0);
                findPowers(box[2], width);
                addBlock(box, width);
            }
        }

        private void findPowers(int count, int width) {
            Arrays.fill(scratch, 1);
            for (int c = 0; c < count; c++) {
                for (int i = 0; i < BLOCK; i++) {
                    powers[i * width + c] = scratch[i];
                }
                ops.multiply(scratch, q[2], scratch);
            }
        }

        /** Line (a, b) has the weights times q₀ᵃ·q₁ᵇ. Rows past the last line add to sums that nobody reads. */
        private void addBlock(int[] box, int width) {
            int lines = box[0] * box[1];
            for (int line = 0; line < lines; line++) {
                if (line % box[1] == 0) {
                    System.arraycopy(plane, 0, rows[line % ROWS], 0, BLOCK);
                    ops.multiply(plane, q[0], plane);
                } else {
                    ops.multiply(rows[(line - 1) % ROWS], q[1], rows[line % ROWS]);
                }
                if (line % ROWS == ROWS - 1 || line == lines - 1) {
                    ops.accumulate(rows, powers, width, sums, line / ROWS * ROWS * width);
                }
            }
        }

        void evaluate(double[][] all, int from, int to, double[] coefficients, int[] box, double[] values) {
            for (int first = from; first < to; first += BLOCK) {
                Cutoff.check();
                int count = loadBlock(all, first, to);
                evaluateBlock(coefficients, box);
                System.arraycopy(total, 0, values, first, count);
            }
        }

        private void evaluateBlock(double[] coefficients, int[] box) {
            Arrays.fill(total, 0);
            for (int a = box[0] - 1; a >= 0; a--) {
                Arrays.fill(plane, 0);
                for (int b = box[1] - 1; b >= 0; b--) {
                    ops.horner(coefficients, (a * box[1] + b) * box[2], box[2], q[2], q[1], plane, scratch);
                }
                for (int i = 0; i < BLOCK; i++) {
                    total[i] = total[i] * q[0][i] + plane[i];
                }
            }
        }

        /** Returns the number of points in the block. The places after them have ratios of 1. */
        private int loadBlock(double[][] all, int first, int end) {
            int count = Math.min(BLOCK, end - first);
            for (int axis = 0; axis < q.length; axis++) {
                System.arraycopy(all[axis], first, q[axis], 0, count);
                Arrays.fill(q[axis], count, BLOCK, 1);
            }
            return count;
        }
    }
}
