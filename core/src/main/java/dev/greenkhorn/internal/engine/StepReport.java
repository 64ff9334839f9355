package dev.greenkhorn.internal.engine;

/**
 * What an {@link Engine#step} did.
 *
 * @param gain the sum of the scores that the batch had
 * @param recomputedPasses the work, in passes, of computing afresh the entries that the step had spoilt
 */
public record StepReport(double gain, double recomputedPasses) {}
