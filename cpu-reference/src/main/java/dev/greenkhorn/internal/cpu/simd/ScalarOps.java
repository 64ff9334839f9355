package dev.greenkhorn.internal.cpu.simd;

import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;
import java.util.Optional;

/** The inner loops at their simplest. They are the fastest until the JIT compiler has optimised the others. */
public sealed class ScalarOps implements VectorOps permits AutoVectorOps {
    private static final double LN_2 = Math.log(2);

    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public boolean isVector() {
        return false;
    }

    @Override
    public Optional<FloatOps> floats() {
        return Optional.empty();
    }

    @Override
    public void differences(CostLoops loops, PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        GroundCost cost = loops.groundCost();
        Arrays.fill(out, from, to, 0);
        // The added coordinates are left out, since a general term need not be 0 at 0.
        for (int d = 0; d < x.givenDimension; d++) {
            double own = x.values[d * x.stride + i];
            int start = d * y.stride;
            for (int j = from; j < to; j++) {
                out[j] = cost.plusTerm(out[j], y.values[start + j] - own);
            }
        }
    }

    @Override
    public void squares(PaddedCloud x, int[] points, int at, PaddedCloud y, int from, int to, double[][] out) {
        for (int r = 0; r < 4; r++) {
            differences(CostLoops.SQUARED, x, points[at + r], y, from, to, out[r]);
        }
    }

    @Override
    public void finish(CostLoops loops, double[] sums, int from, int to) {
        for (int j = from; j < to && loops.finish() != CostLoops.Finish.NONE; j++) {
            sums[j] = loops.groundCost().finish(sums[j]);
        }
    }

    @Override
    public double exp(double[] cost, double scale, double[] u, double shift, int from, int to, double[] out,
            double[] laneSums) {
        double sum = 0;
        for (int j = from; j < to; j++) {
            double exponent = u[j] - scale * cost[j] + shift;
            out[j] = exponent < -LIMIT ? 0 : Math.exp(exponent * LN_2);
            sum += out[j];
        }
        return sum;
    }

    @Override
    public double largest(double[] cost, double scale, double[] u, int from, int to) {
        double largest = Double.NEGATIVE_INFINITY;
        for (int j = from; j < to; j++) {
            double exponent = u[j] - scale * cost[j];
            largest = exponent > largest ? exponent : largest;
        }
        return largest;
    }

    @Override
    public double massTimesCost(double[] mass, double[] cost, int from, int to, double[] laneSums) {
        double sum = 0;
        for (int j = from; j < to; j++) {
            sum += mass[j] > 0 ? mass[j] * cost[j] : 0;
        }
        return sum;
    }

    @Override
    public void add(double[] a, double scale, double[] b, int from, int to, double[] out) {
        for (int j = from; j < to; j++) {
            out[j] = a[j] + scale * b[j];
        }
    }

    @Override
    public void addFour(double[] sums, double[] scales, double[][] rows, int from, int to) {
        for (int r = 0; r < 4; r++) {
            add(sums, scales[r], rows[r], from, to, sums);
        }
    }

    @Override
    public boolean update(int size, double[] weights, double[] gains, double floor, double[] ratios,
            double[] logRatios, double[] scores) {
        boolean anyNaN = false;
        for (int j = 0; j < size; j++) {
            double weight = weights[j];
            double ratio = ratios[j] + gains[j] / weight;
            boolean inRange = ratio * weight > floor && ratio > MIN_RATIO && ratio < MAX_RATIO;
            anyNaN |= !inRange;
            ratios[j] = ratio;
            logRatios[j] = inRange ? Math.log(ratio) : Double.NaN;
            scores[j] = weight * (ratio - 1 - logRatios[j]);
        }
        return anyNaN;
    }
}
