package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.solver.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Anderson mixing for a fixed-point map x → x + f(x). The next x combines the recent images with the coefficients that
 * make the combined residual f least. See Walker and Ni, "Anderson Acceleration for Fixed-Point Iterations", 2011.
 */
public final class AndersonMixing {
    private static final int MOST_STEPS = 10;
    /** The most values to keep of images, and of residuals. */
    private static final int ROOM = 8_000_000;
    private static final double RIDGE = 1e-10;
    /** No entry is moved further than this from its plain step, since light entries barely count in the fit. */
    private static final double REACH = 3;

    private final List<double[]> images = new ArrayList<>();
    private final List<double[]> residuals = new ArrayList<>();
    private final int mostSteps;
    private final double reach;

    /** For logarithms of masses. */
    AndersonMixing() {
        this(MOST_STEPS, REACH);
    }

    /** Remembers at most this many steps, and moves no entry further than the reach from its plain step. */
    public AndersonMixing(int mostSteps, double reach) {
        this.mostSteps = mostSteps;
        this.reach = reach;
    }

    /** Forgets the steps so far. */
    public void clear() {
        images.clear();
        residuals.clear();
    }

    /** Takes x and its image, and writes the next x. Residuals are measured under the given weights. */
    public void mix(double[] x, double[] image, double[] weights) {
        double[] residual = new double[x.length];
        Arrays.setAll(residual, e -> image[e] - x[e]);
        double[] shares = shares(residual, weights);
        Arrays.fill(x, 0);
        for (int p = 0; p < shares.length; p++) {
            double[] earlier = images.get(p);
            for (int e = 0; e < x.length; e++) {
                x[e] += shares[p] * (earlier[e] - image[e]);
            }
        }
        Arrays.setAll(x, e -> image[e] + (Double.isNaN(x[e]) ? 0 : Math.max(-reach, Math.min(reach, x[e]))));
        if (images.size() >= Math.max(3, Math.min(mostSteps, ROOM / x.length))) {
            images.remove(0);
            residuals.remove(0);
        }
        images.add(image.clone());
        residuals.add(residual);
    }

    /** Least squares by the normal equations, solved by Gauss-Jordan elimination. */
    private double[] shares(double[] residual, double[] weights) {
        int count = residuals.size();
        double[][] system = new double[count][count + 1];
        double[] weighed = new double[residual.length];
        for (int p = 0; p < count; p++) {
            double[] earlier = residuals.get(p);
            for (int e = 0; e < weighed.length; e++) {
                weighed[e] = weights[e] * (earlier[e] - residual[e]);
            }
            system[p][count] = -Vectors.dot(weighed, residual);
            for (int q = 0; q <= p; q++) {
                system[p][q] = Vectors.dot(weighed, residuals.get(q)) + system[p][count];
                system[q][p] = system[p][q];
            }
            system[p][p] *= 1 + RIDGE;
        }
        for (int p = 0; p < count; p++) {
            for (int q = 0; q < count; q++) {
                double factor = q == p ? 0 : system[q][p] / system[p][p];
                for (int c = p; c <= count; c++) {
                    system[q][c] -= factor * system[p][c];
                }
            }
        }
        return IntStream.range(0, count).mapToDouble(p -> system[p][count] / system[p][p]).toArray();
    }
}
