package dev.greenkhorn.internal.engine;

/**
 * What the greedy loop asks of an engine that keeps the marginals between steps. The loop passes the same object for as
 * long as its wishes stay the same.
 *
 * @param batchSizes τ for each marginal
 * @param fall how far a log-ratio may fall below its peak before it must be computed afresh
 * @param rise how far it may rise above its peak, or be moved by a projection
 */
public record StepRequest(int[] batchSizes, double fall, double rise) {}
