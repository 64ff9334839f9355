package dev.greenkhorn.internal.plan;

import dev.greenkhorn.Plan;
import java.util.List;

/**
 * Answers the queries of {@link Plan}, which has checked their arguments. Indices are the user's, unless a method says
 * otherwise. Safe to share.
 */
public sealed interface PlanReader permits EntropicPlan, SparsePlan {
    /** The mass at a tuple in an engine's indices. */
    double at(int[] inner);

    /** The total of the plan. */
    double total();

    /** As {@link Plan#top}, for a positive count. */
    List<Plan.Entry> top(int count);

    /** Writes the whole plan in row-major order to an array of zeros. */
    void fill(double[] plan);

    /** As {@link Plan#coupling}. */
    double[][] coupling(int k, int l);

    /** As {@link Plan#apply}. */
    double[] apply(int k, int l, double[] vector);

    /** As {@link Plan#bestPartners}. */
    int[] bestPartners(int k, int l);

    /** As {@link Plan#barycentricMap(int, int)}. */
    double[][] map(int k, int l);

    /** As {@link Plan#barycentricMap(int, int, double[][])}. */
    double[][] map(int k, int l, double[][] points);

    /** As {@link Plan#sample}. */
    int[][] sample(int count, long seed);

    /** Σ π·∂C/∂x at each point of marginal k. */
    double[][] pointGradient(int k);
}
