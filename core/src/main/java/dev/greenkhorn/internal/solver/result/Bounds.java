package dev.greenkhorn.internal.solver.result;

/** Values that the unregularised optimum lies between. */
public record Bounds(double lower, double upper) {}
