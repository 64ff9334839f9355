package dev.greenkhorn.internal.cpu.grid;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.Arrays;

/**
 * Applies one axis's kernel to lines of logarithms: out_j = log Σ_i exp(in_i − table_ji). The kernel is stored, so a
 * line is a matrix-vector product after its largest value is subtracted. If an output is so small that the terms that
 * were cut off might matter, it is computed again by a log-sum-exp.
 */
final class AxisKernel {
    /** Factors below exp(−340) are cut off, so that no product is subnormal. */
    private static final double CUT = 340;
    private static final double TRUSTED = Math.exp(50 - CUT);
    /** The fewest multiplications that are worth waking a thread for. */
    private static final double PRODUCTS_PER_THREAD = 200_000;

    final int inputs;
    final int outputs;

    private final VectorOps ops;
    /** By output and input, padded with +∞. */
    private final double[][] table;
    /** Indexed by input and output. Each column is divided by its largest entry. */
    private final double[][] kernel;
    private final double[] least;

    /** The table is by output and input. */
    AxisKernel(double[][] given, VectorOps ops) {
        this.ops = ops;
        outputs = given.length;
        inputs = given[0].length;
        table = new double[outputs][];
        kernel = new double[VectorOps.padded(inputs)][VectorOps.padded(outputs)];
        least = new double[outputs];
        for (int j = 0; j < outputs; j++) {
            table[j] = Arrays.copyOf(given[j], VectorOps.padded(inputs));
            least[j] = Arrays.stream(given[j]).min().orElseThrow();
            for (int i = 0; i < inputs; i++) {
                kernel[i][j] = given[j][i] - least[j] < CUT ? Math.exp(least[j] - given[j][i]) : 0;
            }
        }
    }

    /** Takes lines stored one after another, and returns the results transposed, so that the next axis is last. */
    double[] apply(double[] values, int threads) {
        int lines = values.length / inputs;
        double[] results = new double[Math.multiplyExact(lines, outputs)];
        int shares = (int) Math.max(1, Math.min(threads, (double) values.length * outputs / PRODUCTS_PER_THREAD));
        Cutoff.inParallel(shares, share -> {
            Line line = new Line();
            for (int l = (int) ((long) lines * share / shares); l < (long) lines * (share + 1) / shares; l++) {
                Cutoff.check();
                line.apply(values, l, lines, results);
            }
        });
        return results;
    }

    private final class Line {
        private final double[] exponents = new double[VectorOps.padded(inputs)];
        private final double[] factors = new double[exponents.length];
        private final double[] sums = new double[VectorOps.padded(outputs)];
        private final double[] scales = new double[Sweep.BLOCK];
        private final double[][] rows = new double[Sweep.BLOCK][];
        private final double[] laneSums = new double[VectorOps.PAD];

        void apply(double[] values, int line, int lines, double[] results) {
            Arrays.fill(exponents, Double.NEGATIVE_INFINITY);
            double largest = Double.NEGATIVE_INFINITY;
            for (int i = 0; i < inputs; i++) {
                double value = values[line * inputs + i];
                exponents[i] = value * VectorOps.LOG2_E;
                largest = value > largest ? value : largest;
            }
            Arrays.fill(sums, 0);
            for (int i = 0; i < inputs && largest > Double.NEGATIVE_INFINITY; i += Sweep.BLOCK) {
                boolean any = false;
                for (int r = 0; r < Sweep.BLOCK; r++) {
                    double fall = i + r < inputs ? largest - values[line * inputs + i + r] : CUT;
                    scales[r] = fall < CUT ? Math.exp(-fall) : 0;
                    rows[r] = kernel[i + r];
                    any |= fall < CUT;
                }
                if (any) {
                    ops.addFour(sums, scales, rows, 0, sums.length);
                }
            }
            for (int j = 0; j < outputs; j++) {
                results[j * lines + line] = sums[j] > TRUSTED ? largest - least[j] + Math.log(sums[j])
                        : largest == Double.NEGATIVE_INFINITY ? largest : logSumExp(j);
            }
        }

        private double logSumExp(int j) {
            double largest = ops.largest(table[j], VectorOps.LOG2_E, exponents, 0, exponents.length);
            return largest == Double.NEGATIVE_INFINITY ? largest : largest / VectorOps.LOG2_E + Math.log(
                    ops.exp(table[j], VectorOps.LOG2_E, exponents, -largest, 0, exponents.length, factors, laneSums));
        }
    }
}
