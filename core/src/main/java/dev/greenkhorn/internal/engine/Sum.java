package dev.greenkhorn.internal.engine;

/**
 * What {@link Engine#sum} averages over the plan's slice at each point i of marginal k. A mean is stable at any η,
 * since the slice's mass cancels. Times that mass, it is a row of π·V.
 */
public sealed interface Sum {
    /** The marginal whose points are given. */
    int k();

    /** The marginal that is averaged over. */
    int l();

    /**
     * Σ_j π_ij·V_jf / Σ_j π_ij, for each function f.
     *
     * @param values V, by function and point of l; all are finite
     */
    record Values(int k, int l, double[][] values) implements Sum {}

    /** Σ_j π_ij·∂C(x_i, y_j)/∂x_i / Σ_j π_ij, for each coordinate of a cost from points. A kink has the slope 0. */
    record Slopes(int k, int l) implements Sum {}

    /**
     * One of the sums above between two marginals, with each term of its numerator multiplied by f_i + g_j − C_ij/η.
     *
     * @param levels f and g, by marginal and point; all are finite
     */
    record Weighted(Sum plain, double[][] levels) implements Sum {
        @Override
        public int k() {
            return plain.k();
        }

        @Override
        public int l() {
            return plain.l();
        }
    }
}
