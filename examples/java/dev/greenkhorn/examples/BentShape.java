package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** Carries colours from a key to a bent and turned one, knowing only the distances within each. */
public final class BentShape {
    /** The key is 2 long. It is bent round a circle of this radius, and then turned by this angle. */
    private static final double RADIUS = 2;
    private static final double TURN = 2.4;
    private static final double ETA = 0.005;
    private static final int SIDE = 400;

    private BentShape() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        // The two keys are sampled at different points, so no point has an exact partner.
        double[][] x = key(0.03);
        double[][] unbent = key(0.032);
        double[][] y = Arrays.stream(unbent).map(BentShape::bent).toArray(double[][]::new);
        double[][] colours = Arrays.stream(x).map(BentShape::colour).toArray(double[][]::new);

        // A key is nearly its own mirror image, so the restarts try each reflection.
        GromovProblem problem = GromovProblem.of(Measure.uniform(x), Measure.uniform(y)).withEta(ETA);
        GromovSolution solution = Greenkhorn.gromov(problem.withRestarts(4, 0),
                Options.defaults().withTolerance(1e-3));
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution);
        }
        double[][] carried = solution.plan().apply(1, 0, colours);
        double[] mass = solution.marginal(1);
        Arrays.setAll(carried, j -> Arrays.stream(carried[j]).map(sum -> sum / mass[j]).toArray());

        double[][] sources = solution.plan().barycentricMap(1, 0);
        System.out.printf(Locale.ROOT, "%d and %d points; distortion %.5f; mean distance from the true place %.4f%n",
                x.length, y.length, solution.gromovCost(), IntStream.range(0, y.length)
                        .mapToDouble(j -> Math.hypot(sources[j][0] - unbent[j][0], sources[j][1] - unbent[j][1]))
                        .average().orElseThrow());

        BufferedImage sheet = new BufferedImage(2 * SIDE, SIDE, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = sheet.createGraphics();
        pen.fillRect(0, 0, sheet.getWidth(), sheet.getHeight());
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        draw(pen, 0, x, colours);
        draw(pen, 1, y, carried);
        ImageIO.write(sheet, "png", new File(args[0]));
    }

    /** The points of a lattice that lie in a key: a ring on the left, a shaft, and two teeth below its tip. */
    private static double[][] key(double spacing) {
        int across = (int) (2 / spacing);
        return IntStream.range(0, across * across)
                .mapToObj(i -> new double[] {i % across * spacing - 1, Math.floorDiv(i, across) * spacing - 1})
                .filter(p -> Math.abs(Math.hypot(p[0] + 0.62, p[1]) - 0.28) < 0.1
                        || (p[0] > -0.3 && Math.abs(p[1]) < 0.08)
                        || (Math.abs(Math.abs(p[0] - 0.68) - 0.16) < 0.08 && p[1] < 0 && p[1] > -0.42))
                .toArray(double[][]::new);
    }

    private static double[] bent(double[] point) {
        double angle = point[0] / RADIUS;
        double u = (RADIUS + point[1]) * Math.sin(angle);
        double v = (RADIUS + point[1]) * Math.cos(angle) - RADIUS;
        return new double[] {u * Math.cos(TURN) - v * Math.sin(TURN), u * Math.sin(TURN) + v * Math.cos(TURN)};
    }

    /** Red, green and blue: the hue runs along the key, and its lower side is darker. */
    private static double[] colour(double[] point) {
        Color colour = Color.getHSBColor((float) (0.4 * (point[0] + 1)), 0.9f, (float) (0.72 + 0.65 * point[1]));
        return new double[] {colour.getRed(), colour.getGreen(), colour.getBlue()};
    }

    private static void draw(Graphics2D pen, int panel, double[][] points, double[][] colours) {
        for (int i = 0; i < points.length; i++) {
            pen.setColor(new Color((int) colours[i][0], (int) colours[i][1], (int) colours[i][2]));
            pen.fill(new Ellipse2D.Double((panel + 0.5 + 0.42 * points[i][0]) * SIDE - 4,
                    (0.5 - 0.42 * points[i][1]) * SIDE - 4, 8, 8));
        }
    }
}
