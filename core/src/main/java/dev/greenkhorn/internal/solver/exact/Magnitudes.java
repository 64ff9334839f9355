package dev.greenkhorn.internal.solver.exact;

/** Quantiles to within a factor of two, which need no sorting. */
final class Magnitudes {
    private static final int LEAST_EXPONENT = Double.MIN_EXPONENT - 1;

    private Magnitudes() {}

    /** The greatest power of two that is not above a quantile of the first {@code count} values, all positive. */
    static double quantile(double[] values, int count, double share) {
        int least = Double.MAX_EXPONENT;
        int most = LEAST_EXPONENT;
        for (int v = 0; v < count; v++) {
            least = Math.min(least, Math.getExponent(values[v]));
            most = Math.max(most, Math.getExponent(values[v]));
        }
        int[] counts = new int[most - least + 1];
        for (int v = 0; v < count; v++) {
            counts[Math.getExponent(values[v]) - least]++;
        }
        int bin = 0;
        for (int seen = counts[0]; seen < share * count; seen += counts[bin]) {
            bin++;
        }
        return Math.scalb(1.0, least + bin);
    }
}
