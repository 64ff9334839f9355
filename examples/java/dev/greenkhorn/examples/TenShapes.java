package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.PlanBarycenter;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;

/** Finds the Wasserstein barycenter of ten bent stars, as one problem with ten marginals. */
public final class TenShapes {
    private static final int SHAPES = 10;
    private static final int POINTS = 2000;
    private static final double ETA = 0.05;
    /** The pixels along the side of a shape's tile, which shows −1 to 1. The barycenter's is twice as large. */
    private static final int TILE = 140;
    private static final Color INK = new Color(8, 48, 107);

    private TenShapes() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        Random random = new Random(1);
        List<double[][]> stars = IntStream.range(0, SHAPES).mapToObj(k -> bentStar(k, random)).toList();
        Problem problem = Problem.of(stars.stream().map(Measure::uniform).toList()).withEta(ETA);
        Solution solution = Greenkhorn.solve(problem, Options.defaults().withTolerance(1e-3));
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution.stop());
        }
        PlanBarycenter barycenter = solution.plan().barycenter();
        System.out.printf(Locale.ROOT, "%s%nblur %.4f%n", solution.engine(), barycenter.blur());

        BufferedImage sheet = new BufferedImage((SHAPES / 2 + 2) * TILE, 2 * TILE, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = sheet.createGraphics();
        pen.fillRect(0, 0, sheet.getWidth(), sheet.getHeight());
        pen.setColor(Color.DARK_GRAY);
        for (int k = 0; k < SHAPES; k++) {
            int left = k / 2 * TILE;
            int top = k % 2 * TILE;
            for (double[] x : stars.get(k)) {
                pen.fillRect(left + (int) ((x[0] + 1) / 2 * TILE), top + (int) ((x[1] + 1) / 2 * TILE), 1, 1);
            }
        }
        pen.translate((SHAPES / 2 + 1) * TILE, TILE);
        pen.scale(TILE, TILE);
        draw(barycenter, pen);
        ImageIO.write(sheet, "png", new File(args[0]));
    }

    /** Random points of a star with five arms, stretched, bent and moved in a direction of its own. */
    private static double[][] bentStar(int k, Random random) {
        double cos = Math.cos(2 * Math.PI * k / SHAPES);
        double sin = Math.sin(2 * Math.PI * k / SHAPES);
        return Stream.generate(() -> random.doubles(2, -1, 1).toArray())
                .filter(x -> Math.hypot(x[0], x[1]) < 0.47 + 0.25 * Math.cos(5 * Math.atan2(x[0], -x[1]))).limit(POINTS)
                .map(x -> new double[] {x[0] + 0.3 * (cos * x[0] + sin * x[1]) + 0.3 * sin * (x[1] * x[1] - 0.2),
                    x[1] + 0.3 * (sin * x[0] - cos * x[1]) + 0.3 * cos * (x[0] * x[0] - 0.2)})
                .toArray(double[][]::new);
    }

    /** A square at each node, whose ink is in proportion to its weight. */
    private static void draw(PlanBarycenter barycenter, Graphics2D pen) {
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
