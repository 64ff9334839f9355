package dev.greenkhorn.internal.engine.latent;

import dev.greenkhorn.internal.engine.Engine;

/**
 * The heavy work of a {@link GaussTransform}, which the CPU engine supplies. Each point has three positive ratios
 * q₀, q₁, q₂, and the node (a, b, c) of a box stands for the monomial q₀ᵃ·q₁ᵇ·q₂ᶜ. Nodes are in row-major order. The
 * caller keeps every product within the range of a double, and no weight or coefficient is negative.
 */
public interface PowerSums extends AutoCloseable {
    /** What really runs, as {@link Engine#name} says it. */
    String name();

    /** Takes the ratios of marginal k, by axis and point. It may keep the arrays. */
    void load(int k, double[][] ratios);

    /**
     * Writes to {@code moments[0…]}, for each node of a box, the sum of weight × monomial over a range of points.
     *
     * @param weights by point, as are the ratios
     * @param box its nodes along each of the three axes
     */
    void moments(int k, int from, int to, double[] weights, int[] box, double[] moments);

    /** Writes to {@code values[from…to)}, for each point, the sum of coefficient × monomial over the nodes of a box. */
    void evaluate(int k, int from, int to, double[] coefficients, int[] box, double[] values);

    @Override
    void close();
}
