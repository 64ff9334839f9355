package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.PlanBarycenter;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** Finds the Wasserstein barycenter of four pairs of nested ellipses: exactly, and with entropy. */
public final class ExactBarycenter {
    /** The points on each shape's outer ellipse. Its inner one is half as large, and has half as many. */
    private static final int[] POINTS = {24, 28, 32, 36};
    private static final double RADIUS = 0.65;
    private static final double STRETCH = 0.4;
    private static final double ETA = 0.08;
    /** The pixels along the side of a shape's tile, which shows −1 to 1. A barycenter's is twice as large. */
    private static final int TILE = 150;
    private static final Color INK = new Color(8, 48, 107);

    private ExactBarycenter() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        List<Measure> shapes = IntStream.range(0, POINTS.length).mapToObj(ExactBarycenter::ellipses).toList();
        Problem problem = Problem.of(shapes);
        Solution solution = converged(Greenkhorn.solve(problem.withEta(0)));
        PlanBarycenter exact = solution.plan().barycenter();
        PlanBarycenter entropic = converged(Greenkhorn.solve(problem.withEta(ETA))).plan().barycenter();
        System.out.printf(Locale.ROOT, "exact: %d points, lower bound %.10f, upper bound %.10f%nentropic: blur %.4f%n",
                exact.weights().length, solution.lowerBound().orElseThrow(), solution.upperBound().orElseThrow(),
                entropic.blur());

        BufferedImage sheet = new BufferedImage(6 * TILE, 2 * TILE, BufferedImage.TYPE_INT_RGB);
        sheet.createGraphics().fillRect(0, 0, sheet.getWidth(), sheet.getHeight());
        for (int k = 0; k < shapes.size(); k++) {
            double[] weights = new double[shapes.get(k).size()];
            Arrays.fill(weights, 1.0 / weights.length);
            dots(shapes.get(k).points(), weights, pen(sheet, k % 2, k / 2, 1), Color.DARK_GRAY);
        }
        dots(exact.points(), exact.weights(), pen(sheet, 2, 0, 2), INK);
        squares(entropic, pen(sheet, 4, 0, 2));
        ImageIO.write(sheet, "png", new File(args[0]));
    }

    /** Two circles, stretched in a direction of their own and squeezed across it. The four stretches cancel. */
    private static Measure ellipses(int k) {
        double cos = STRETCH * Math.cos(2 * Math.PI * k / POINTS.length);
        double sin = STRETCH * Math.sin(2 * Math.PI * k / POINTS.length);
        int outer = POINTS[k];
        return Measure.uniform(IntStream.range(0, outer + outer / 2).mapToObj(j -> {
            double share = j < outer ? 1 : 0.5;
            double angle = 2 * Math.PI * j / (share * outer) + k;
            double x = share * RADIUS * Math.cos(angle);
            double y = share * RADIUS * Math.sin(angle);
            return new double[] {x + cos * x + sin * y, y + sin * x - cos * y};
        }).toArray(double[][]::new));
    }

    private static Solution converged(Solution solution) {
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution.stop());
        }
        return solution;
    }

    /** A pen whose square from −1 to 1 is some tiles wide, and starts at this tile. */
    private static Graphics2D pen(BufferedImage sheet, int column, int row, int tiles) {
        Graphics2D pen = sheet.createGraphics();
        pen.translate((column + tiles / 2.0) * TILE, (row + tiles / 2.0) * TILE);
        pen.scale(tiles * TILE / 2.0, tiles * TILE / 2.0);
        return pen;
    }

    /** A dot at each point, whose area is in proportion to its weight. */
    private static void dots(double[][] points, double[] weights, Graphics2D pen, Color colour) {
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        pen.setColor(colour);
        for (int j = 0; j < points.length; j++) {
            double radius = 0.17 * Math.sqrt(weights[j]);
            pen.fill(new Ellipse2D.Double(points[j][0] - radius, points[j][1] - radius, 2 * radius, 2 * radius));
        }
    }

    /** A square at each node, whose ink is in proportion to its weight. */
    private static void squares(PlanBarycenter barycenter, Graphics2D pen) {
        double[][] nodes = barycenter.points();
        double[] weights = barycenter.weights();
        double largest = Arrays.stream(weights).max().orElseThrow();
        double side = barycenter.spacing();
        for (int s = 0; s < nodes.length; s++) {
            pen.setColor(new Color(INK.getRed(), INK.getGreen(), INK.getBlue(), (int) (255 * weights[s] / largest)));
            pen.fill(new Rectangle2D.Double(nodes[s][0] - side / 2, nodes[s][1] - side / 2, side, side));
        }
    }
}
