package dev.greenkhorn.internal.geometry;

/** The formulas that the metrics come down to once their points are prepared. Here s is Σ (x_d − y_d)². */
public enum Form {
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
}
