package dev.greenkhorn.internal.plan;

import java.util.List;

/**
 * Answers the queries of {@code Plan}, which has checked their arguments. Indices are the user's, unless a method says
 * otherwise. Safe to share.
 */
public sealed interface PlanReader permits EntropicPlan, SparsePlan {
    /** The mass at a tuple in an engine's indices. */
    double at(int[] inner);

    /** The total of the plan. */
    double total();

    /** As {@code Plan.top}, for a positive count. */
    List<PlanEntry> top(int count);

    /** Writes the whole plan in row-major order to an array of zeros. */
    void fill(double[] plan);

    /** As {@code Plan.coupling}. */
    double[][] coupling(int k, int l);

    /** As {@code Plan.apply}, for a matrix with a row for each point of l. */
    double[][] apply(int k, int l, double[][] matrix);

    /** As {@code Plan.bestPartners}. */
    int[] bestPartners(int k, int l);

    /** As {@code Plan.barycentricMap(int, int)}, with these rows as the points of l. */
    double[][] mapOnto(int k, int l, double[][] targets);

    /** As {@code Plan.barycentricMap(int, int, double[][])}. */
    double[][] map(int k, int l, double[][] points);

    /** As {@code Plan.sample}. */
    int[][] sample(int count, long seed);

    /** Σ π·∂C/∂x at each point of marginal k. */
    double[][] pointGradient(int k);
}
