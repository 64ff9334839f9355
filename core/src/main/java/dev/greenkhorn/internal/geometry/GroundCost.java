package dev.greenkhorn.internal.geometry;

/** The formulas that the metrics come down to once their points are prepared. Here s is Σ (x_d − y_d)². */
public enum GroundCost {
    /** s. */
    SQUARED,
    /** √s. */
    ROOT,
    /** Σ |x_d − y_d|. */
    CITYBLOCK,
    /** 1/√s, which is +∞ at s = 0. */
    INVERSE_ROOT,
    /** asin(min(1, √s / 2)): half the angle between two unit vectors. */
    ARC;

    /** One coordinate's part of the sum. */
    public double term(double difference) {
        return this == CITYBLOCK ? Math.abs(difference) : difference * difference;
    }

    /** The cost, from the sum of the terms. */
    public double finish(double sum) {
        return switch (this) {
            case SQUARED, CITYBLOCK -> sum;
            case ROOT -> Math.sqrt(sum);
            case INVERSE_ROOT -> 1 / Math.sqrt(sum);
            case ARC -> Math.asin(Math.min(1, Math.sqrt(sum) / 2));
        };
    }

    /** Adds a factor times the cost's gradient in x. The clouds are by dimension and point. At a kink it adds 0. */
    public void addSlope(double[][] x, int i, double[][] y, int j, double factor, double[] into) {
        double sum = 0;
        for (int d = 0; d < x.length; d++) {
            sum += term(x[d][i] - y[d][j]);
        }
        double slope = switch (this) {
            case SQUARED -> 2;
            case CITYBLOCK -> 1;
            case ROOT -> 1 / Math.sqrt(sum);
            case INVERSE_ROOT -> -1 / (sum * Math.sqrt(sum));
            case ARC -> 1 / Math.sqrt(sum * (4 - sum));
        };
        for (int d = 0; d < x.length && Double.isFinite(slope); d++) {
            into[d] += factor * slope * (this == CITYBLOCK ? Math.signum(x[d][i] - y[d][j]) : x[d][i] - y[d][j]);
        }
    }
}
