package dev.greenkhorn.internal.solver.accelerated;

import java.util.Arrays;

/**
 * An approximate inverse of what is left of a bipartite graph's Laplacian, plus a diagonal, once its rows are
 * eliminated. That is the Hessian of a semi-dual between two marginals.
 */
public final class SchurFactor {
    private final ApproximateCholesky factor;
    private final double[] all;

    /**
     * Factors a graph that is given in compressed rows.
     *
     * @param diagonal by column and then by row. It is kept and changed.
     */
    public SchurFactor(int[] starts, int[] columns, double[] weights, double[] diagonal) {
        factor = new ApproximateCholesky(diagonal);
        HeavyEdges.select(starts, columns, weights, diagonal.length - (starts.length - 1), factor::addEdge);
        factor.eliminate();
        all = diagonal;
    }

    /** The number of entries in the factor. A solve visits each twice. */
    public int size() {
        return factor.size();
    }

    /** Divides a vector over the columns by the matrix. */
    public void solve(double[] vector) {
        System.arraycopy(vector, 0, all, 0, vector.length);
        Arrays.fill(all, vector.length, all.length, 0);
        factor.solve(all);
        System.arraycopy(all, 0, vector, 0, vector.length);
    }
}
