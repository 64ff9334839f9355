package dev.greenkhorn.internal.formats.table;

/** What a table is read for, which decides the layouts that are looked for. */
enum Purpose {
    /** A point in each row. */
    POINTS,
    /** One row or one column of weights. */
    WEIGHTS,
    /** Costs or a grid, in which each column is data of the same kind. */
    MATRIX,
    /** A matrix with a histogram in each row. */
    HISTOGRAMS;

    boolean isMatrix() {
        return this == MATRIX || this == HISTOGRAMS;
    }
}
