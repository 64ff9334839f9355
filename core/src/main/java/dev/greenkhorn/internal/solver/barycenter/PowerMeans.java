package dev.greenkhorn.internal.solver.barycenter;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Means and totals of numbers that are given by their logarithms. */
final class PowerMeans {
    /** Below this power, the mean is the geometric one to the last digit. */
    static final double NEGLIGIBLE_POWER = 1e-30;

    private PowerMeans() {}

    /**
     * Writes log(Σ w_k·exp(p·x_k))/p for each point. It keeps its digits as the power p tends to 0, where it is
     * Σ w_k·x_k.
     *
     * @param values every x_k, end to end
     */
    static void ofEachPoint(double[] weights, double[] values, double power, double[] means) {
        int size = means.length;
        if (Math.abs(power) < NEGLIGIBLE_POWER) {
            Arrays.fill(means, 0);
            for (int k = 0; k < weights.length; k++) {
                for (int j = 0; j < size; j++) {
                    means[j] += weights[k] * values[k * size + j];
                }
            }
            return;
        }
        for (int j = 0; j < size; j++) {
            int top = 0;
            for (int k = 1; k < weights.length; k++) {
                top = power * (values[k * size + j] - values[top * size + j]) > 0 ? k : top;
            }
            double peak = values[top * size + j];
            double sum = 0;
            for (int k = 0; k < weights.length; k++) {
                sum += weights[k] * Math.expm1(power * (values[k * size + j] - peak));
            }
            // The largest term alone bounds the sum, should rounding lose a tiny weight.
            means[j] = peak + (sum > weights[top] - 1 ? Math.log1p(sum) : Math.log(weights[top])) / power;
        }
    }

    /** The logarithm of the total of this many numbers. */
    static double logTotal(int count, IntToDoubleFunction logs) {
        double largest = IntStream.range(0, count).mapToDouble(logs).max().orElseThrow();
        return largest + Math.log(IntStream.range(0, count).mapToDouble(logs).map(x -> Math.exp(x - largest)).sum());
    }
}
