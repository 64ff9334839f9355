package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The singular value decomposition Σ s_p·u_p·v_pᵀ of a small matrix, by the one-sided Jacobi method of Hestenes (1958).
 * There are as many terms as the shorter side has entries, with the largest first.
 *
 * @param left each u_p, in a row. If there are no more rows than columns, they are orthonormal even where s_p is 0.
 * @param right each v_p, in a row
 */
record Svd(double[][] left, double[] values, double[][] right) {
    private static final int MOST_SWEEPS = 60;
    private static final double ORTHOGONAL = 1e-15;

    static Svd of(double[][] matrix) {
        int count = matrix.length;
        if (count > matrix[0].length) {
            Svd turned = of(IntStream.range(0, matrix[0].length)
                    .mapToObj(q -> Arrays.stream(matrix).mapToDouble(row -> row[q]).toArray())
                    .toArray(double[][]::new));
            return new Svd(/* left= */ turned.right, turned.values, /* right= */ turned.left);
        }
        double largest = Arrays.stream(matrix).flatMapToDouble(Arrays::stream).map(Math::abs).max().orElseThrow();
        double unit = Math.max(largest, Double.MIN_NORMAL);
        double[][] rows = Arrays.stream(matrix).map(row -> Vectors.scaled(1 / unit, row)).toArray(double[][]::new);
        double[][] left = new double[count][count];
        for (int p = 0; p < count; p++) {
            left[p][p] = 1;
        }
        int sweeps = 0;
        while (sweeps < MOST_SWEEPS && sweep(rows, left)) {
            sweeps++;
        }
        double[] norms = Arrays.stream(rows).mapToDouble(row -> Math.sqrt(Vectors.dot(row, row))).toArray();
        int[] order = IntStream.range(0, count).boxed().sorted(Comparator.comparingDouble(p -> -norms[p]))
                .mapToInt(Integer::intValue).toArray();
        return new Svd(Arrays.stream(order).mapToObj(p -> left[p]).toArray(double[][]::new),
                Arrays.stream(order).mapToDouble(p -> unit * norms[p]).toArray(),
                Arrays.stream(order).mapToObj(p -> Vectors.scaled(norms[p] > 0 ? 1 / norms[p] : 0, rows[p]))
                        .toArray(double[][]::new));
    }

    /** Makes each pair of rows orthogonal in turn. Returns whether any pair was not. */
    private static boolean sweep(double[][] rows, double[][] left) {
        boolean turned = false;
        for (int p = 0; p < rows.length; p++) {
            Cutoff.check();
            for (int q = p + 1; q < rows.length; q++) {
                double pp = Vectors.dot(rows[p], rows[p]);
                double qq = Vectors.dot(rows[q], rows[q]);
                double pq = Vectors.dot(rows[p], rows[q]);
                if (Math.abs(pq) > ORTHOGONAL * Math.max(Math.sqrt(pp * qq), ORTHOGONAL * ORTHOGONAL)) {
                    double zeta = (qq - pp) / (2 * pq);
                    double tangent = Math.copySign(1, zeta) / (Math.abs(zeta) + Math.hypot(1, zeta));
                    rotate(rows[p], rows[q], tangent);
                    rotate(left[p], left[q], tangent);
                    turned = true;
                }
            }
        }
        return turned;
    }

    private static void rotate(double[] first, double[] second, double tangent) {
        double cosine = 1 / Math.hypot(1, tangent);
        for (int e = 0; e < first.length; e++) {
            double was = first[e];
            first[e] = cosine * (was - tangent * second[e]);
            second[e] = cosine * (tangent * was + second[e]);
        }
    }
}
