package dev.greenkhorn.internal.engine;

/**
 * All that the greedy loop needs to know of marginals that stay on a device.
 *
 * @param errors ‖r_k − a_k‖₁ for each marginal
 * @param mass the total of the plan
 * @param batches each marginal's τ points of highest score, in ascending order. Ties go to the lowest index.
 * @param batchScores the sum of the scores of each of those batches
 */
public record MarginalSummary(double[] errors, double mass, int[][] batches, double[] batchScores) {}
