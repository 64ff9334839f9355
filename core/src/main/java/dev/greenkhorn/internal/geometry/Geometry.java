package dev.greenkhorn.internal.geometry;

/**
 * One cost in three views.
 *
 * @param full the user's cost over all points
 * @param plain the user's cost over the points of positive weight
 * @param reduced plain − ⊕offsets, which has the same optimal plan, and loses no digits to a large constant
 * @param offsets by marginal and point of positive weight
 * @param reach a bound on the size of the costs that can matter
 */
public record Geometry(Cost full, Cost plain, Cost reduced, double[][] offsets, double reach) {}
