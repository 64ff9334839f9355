package dev.greenkhorn.internal.geometry.ground;

/**
 * The formulas that engines have tuned loops for, where s is Σ (x_d − y_d)². Each engine has one exhaustive switch over
 * them, in which it supports or declines each.
 */
public enum Formula {
    /** s. */
    SQUARED,
    /** √s. */
    ROOT,
    /** Σ |x_d − y_d|. */
    CITYBLOCK,
    /** 1/√s, which is +∞ at s = 0. */
    INVERSE_ROOT,
    /** asin(min(1, √s / 2)), which is half the angle between two unit vectors. */
    ARC,
    /** max |x_d − y_d|. */
    CHEBYSHEV,
    /** (Σ |x_d − y_d|^p)^(1/p), where p is the cost's {@link GroundCost#order}. */
    MINKOWSKI,
    /** One of the above, which is that of the cost's {@link GroundCost#base}, to its {@link GroundCost#power}. */
    POWER,
    /** None of the above. An engine must call the {@link GroundCost} itself, or decline it. */
    GENERAL
}
