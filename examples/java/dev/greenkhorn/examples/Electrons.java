package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Metric;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** Places five electrons on a line so that they repel least, and draws that beside Seidl's exact solution. */
public final class Electrons {
    private static final int ELECTRONS = 5;
    private static final int POINTS = 50;
    private static final double[] ETAS = {0.1, 0.005};
    /** The pixels along the side of a pair of points, and between the panels. */
    private static final int CELL = 6;
    private static final int GAP = 20;
    private static final Color SOLVED = new Color(8, 48, 107);
    private static final Color EXACT = new Color(213, 94, 0);

    private Electrons() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        double[] x = IntStream.range(0, POINTS).mapToDouble(i -> 4.0 * i / (POINTS - 1) - 2).toArray();
        double total = Arrays.stream(x).map(at -> Math.exp(-at * at / 2)).sum();
        double[] weights = Arrays.stream(x).map(at -> Math.exp(-at * at / 2) / total).toArray();
        Measure density = Measure.of(Arrays.stream(x).mapToObj(at -> new double[] {at}).toArray(double[][]::new),
                weights);
        Problem problem = Problem.of(Collections.nCopies(ELECTRONS, density)).withMetric(Metric.COULOMB);

        int step = POINTS * CELL + GAP;
        BufferedImage sheet = new BufferedImage((ETAS.length + 1) * step, step, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = sheet.createGraphics();
        pen.fillRect(0, 0, sheet.getWidth(), sheet.getHeight());
        pen.translate(GAP / 2, GAP / 2);
        for (double eta : ETAS) {
            Solution solution = Greenkhorn.solve(problem.withEta(eta));
            if (!solution.converged()) {
                throw new IllegalStateException("not converged: " + solution.stop());
            }
            RoundedPlan rounded = solution.plan().rounded();
            System.out.printf(Locale.ROOT, "eta %s: the least energy is above %.6f and below %.6f%n", eta,
                    rounded.lowerBound(), rounded.upperBound());
            draw(solution.plan().coupling(0, 1), SOLVED, pen);
            pen.translate(step, 0);
        }
        double[][] exact = seidl(weights);
        double energy = 0;
        for (int i = 0; i < POINTS; i++) {
            for (int j = 0; j < i; j++) {
                energy += ELECTRONS * (ELECTRONS - 1) * exact[i][j] / (x[i] - x[j]);
            }
        }
        System.out.printf(Locale.ROOT, "Seidl's energy %.6f%n", energy);
        draw(exact, EXACT, pen);
        ImageIO.write(sheet, "png", new File(args[0]));
    }

    /** The coupling of two electrons, when each electron is a fifth of the mass further on than the one before. */
    private static double[][] seidl(double[] weights) {
        double[] ends = weights.clone();
        Arrays.parallelPrefix(ends, Double::sum);
        double fifth = 1.0 / ELECTRONS;
        // Between two of these quantiles of the first electron, no electron moves to another point.
        double[] cuts = DoubleStream.concat(Arrays.stream(ends).map(end -> end % fifth), DoubleStream.of(0, fifth))
                .sorted().toArray();
        double[][] coupling = new double[POINTS][POINTS];
        for (int c = 1; c < cuts.length; c++) {
            double first = (cuts[c - 1] + cuts[c]) / 2;
            int[] points = IntStream.range(0, ELECTRONS)
                    .map(k -> (int) Arrays.stream(ends, 0, POINTS - 1).filter(end -> end < first + k * fifth).count())
                    .toArray();
            for (int i : points) {
                for (int j : points) {
                    coupling[i][j] += i == j ? 0 : (cuts[c] - cuts[c - 1]) / (ELECTRONS - 1);
                }
            }
        }
        return coupling;
    }

    /** One electron's place runs to the right, and another's upwards. Each column is scaled to its largest mass. */
    private static void draw(double[][] coupling, Color ink, Graphics2D pen) {
        for (int i = 0; i < POINTS; i++) {
            double largest = Arrays.stream(coupling[i]).max().orElseThrow();
            for (int j = 0; j < POINTS; j++) {
                int opacity = (int) (255 * coupling[i][j] / largest);
                pen.setColor(new Color(ink.getRed(), ink.getGreen(), ink.getBlue(), opacity));
                pen.fillRect(i * CELL, (POINTS - 1 - j) * CELL, CELL, CELL);
            }
        }
        pen.setColor(Color.LIGHT_GRAY);
        pen.drawRect(-1, -1, POINTS * CELL + 1, POINTS * CELL + 1);
    }
}
