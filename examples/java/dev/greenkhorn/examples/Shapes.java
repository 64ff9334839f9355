package dev.greenkhorn.examples;

import dev.greenkhorn.Barycenter;
import dev.greenkhorn.BarycenterProblem;
import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.BiPredicate;
import javax.imageio.ImageIO;

/** Interpolates between four shapes by barycenters: plain ones on the left, and debiased ones on the right. */
public final class Shapes {
    /** The pixels along a shape's side. */
    private static final int SIZE = 64;
    /** The barycenters along a panel's side. */
    private static final int STEPS = 5;
    /** A plain barycenter is blurred by √(η/2) of the side, which here is two pixels. */
    private static final double ETA = 0.002;

    private Shapes() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        Measure ring = shape((x, y) -> Math.abs(Math.hypot(x, y) - 0.6) < 0.15);
        Measure cross = shape((x, y) -> Math.min(Math.abs(x), Math.abs(y)) < 0.2 && Math.hypot(x, y) < 0.8);
        Measure triangle = shape((x, y) -> y < 0.7 && 2 * Math.abs(x) < y + 0.75);
        Measure discs = shape((x, y) -> Math.hypot(x - 0.4, y - 0.4) < 0.35 || Math.hypot(x + 0.4, y + 0.4) < 0.35);
        BarycenterProblem problem = BarycenterProblem.of(ring, cross, triangle, discs).normalized().withEta(ETA);
        // Enough for a picture. The default 1e-6 calms the ripples of a debiased one, in many more steps.
        Options options = Options.defaults().withTolerance(1e-3);

        BufferedImage sheet = new BufferedImage((2 * STEPS + 1) * SIZE, STEPS * SIZE, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = sheet.createGraphics();
        pen.fillRect(0, 0, sheet.getWidth(), sheet.getHeight());
        for (Kind kind : new Kind[] {Kind.ENTROPIC, Kind.DEBIASED}) {
            int left = kind == Kind.ENTROPIC ? 0 : STEPS + 1;
            for (int row = 0; row < STEPS; row++) {
                for (int column = 0; column < STEPS; column++) {
                    double u = column / (STEPS - 1.0);
                    double v = row / (STEPS - 1.0);
                    Barycenter barycenter = Greenkhorn.barycenter(problem.withKind(kind)
                            .withCoefficients((1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v), options);
                    if (!barycenter.converged()) {
                        throw new IllegalStateException("not converged: " + barycenter.stop());
                    }
                    pen.drawImage(image(barycenter.weights()), (left + column) * SIZE, row * SIZE, null);
                }
            }
        }
        System.out.printf("found %d barycenters of %d x %d pixels%n", 2 * STEPS * STEPS, SIZE, SIZE);
        ImageIO.write(sheet, "png", new File(args[0]));
    }

    /** Equal weights on the pixels inside a shape, whose x and y run from −1 to 1, rightwards and downwards. */
    private static Measure shape(BiPredicate<Double, Double> inside) {
        double[] weights = new double[SIZE * SIZE];
        Arrays.setAll(weights, i -> inside.test(coordinate(i % SIZE), coordinate(i / SIZE)) ? 1 : 0);
        return Measure.grid(new int[] {SIZE, SIZE}, weights);
    }

    private static double coordinate(int pixel) {
        return 2.0 * pixel / (SIZE - 1) - 1;
    }

    /** White for no weight, and black for the largest. */
    private static BufferedImage image(double[] weights) {
        double largest = Arrays.stream(weights).max().orElseThrow();
        BufferedImage image = new BufferedImage(SIZE, SIZE, BufferedImage.TYPE_INT_RGB);
        for (int i = 0; i < weights.length; i++) {
            float grey = (float) (1 - weights[i] / largest);
            image.setRGB(i % SIZE, i / SIZE, new Color(grey, grey, grey).getRGB());
        }
        return image;
    }
}
