package dev.greenkhorn.internal.formats;

import dev.greenkhorn.files.FileException;

/** What a number in a file stands for, and so which values it may take. */
public enum Quantity {
    COORDINATE("coordinates must be finite"),
    WEIGHT("weights must be finite and not negative"),
    COST("a cost must be finite, or inf for a forbidden pair");

    private final String rule;

    Quantity(String rule) {
        this.rule = rule;
    }

    public boolean allows(double value) {
        return switch (this) {
            case COORDINATE -> Double.isFinite(value);
            case WEIGHT -> Double.isFinite(value) && value >= 0;
            case COST -> value > Double.NEGATIVE_INFINITY;
        };
    }

    public FileException refusal(Object place, double value) {
        return new FileException(place, "found " + Double.toString(value).replace("Infinity", "inf") + ", but " + rule);
    }
}
