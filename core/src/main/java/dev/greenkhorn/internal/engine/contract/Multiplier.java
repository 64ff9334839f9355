package dev.greenkhorn.internal.engine.contract;

import dev.greenkhorn.internal.engine.Shares;
import java.util.ServiceLoader;

/** Ordinary products of matrices on the CPU, by the CPU engine's tuned product. One thread uses an instance. */
public interface Multiplier {
    /** C += A·B, for matrices that are held by their rows. */
    void add(double[][] a, double[][] b, double[][] c);

    /** For right factors of at most this size. If the CPU engine is not on the class path, it adds up rows. */
    static Multiplier open(int rows, int columns, int threads) {
        return ServiceLoader.load(MultiplierProvider.class, Multiplier.class.getClassLoader()).findFirst()
                .map(tuned -> tuned.open(rows, columns, threads))
                .orElse((a, b, c) -> addSparse(a, b, c, threads));
    }

    /** C += A·B, by a scaled row of B for each entry of A that is not 0. */
    static void addSparse(double[][] a, double[][] b, double[][] c, int threads) {
        Shares.forEach(threads, a.length, i -> {
            for (int k = 0; k < b.length; k++) {
                if (a[i][k] != 0) {
                    addScaled(a[i][k], b[k], c[i]);
                }
            }
        });
    }

    private static void addScaled(double scale, double[] row, double[] sums) {
        for (int j = 0; j < sums.length; j++) {
            sums[j] += scale * row[j];
        }
    }
}
