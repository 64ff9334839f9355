package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Graph;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** Infers trajectories from snapshots of a population that splits in two, and fills in a snapshot that is missing. */
public final class Snapshots {
    private static final int TIMES = 13;
    private static final int MISSING = 8;
    private static final int POINTS = 240;
    /** Before it is fitted to the snapshots, a path is a random walk whose steps have the variance η/2. */
    private static final double ETA = 0.002;
    private static final int WIDTH = 780;
    private static final int HEIGHT = 400;

    private Snapshots() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        double[][][] clouds = new double[TIMES][][];
        Arrays.setAll(clouds, time -> time == MISSING ? candidates() : snapshot(time));

        Problem problem = Problem.of(Arrays.stream(clouds).map(Measure::uniform).toList())
                .withGraph(Graph.chain()).withFree(MISSING).withEta(ETA);
        Solution solution = Greenkhorn.solve(problem);
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution);
        }
        double[] inferred = solution.marginal(MISSING);
        int[][] paths = solution.plan().sample(90, 1);

        for (int time = MISSING - 1; time <= MISSING + 1; time++) {
            double[] mass = solution.marginal(time);
            double[][] points = clouds[time];
            System.out.printf(Locale.ROOT, "time %d (%s): mean %.5f, share above zero %.5f%n", time,
                    time == MISSING ? "inferred" : "observed",
                    IntStream.range(0, POINTS).mapToDouble(i -> mass[i] * points[i][0]).sum(),
                    IntStream.range(0, POINTS).filter(i -> points[i][0] > 0).mapToDouble(i -> mass[i]).sum());
        }
        ImageIO.write(draw(clouds, inferred, paths), "png", new File(args[0]));
    }

    /** Positions on a line, drawn afresh each time: nobody is seen twice. Two thirds drift up, and the rest down. */
    private static double[][] snapshot(int time) {
        Random random = new Random(time);
        double drift = 0.7 / (1 + Math.exp(0.7 * (6 - time)));
        return IntStream.range(0, POINTS)
                .mapToObj(i -> new double[] {(i % 3 == 0 ? -drift : drift) + 0.08 * random.nextGaussian()})
                .toArray(double[][]::new);
    }

    /** Where the population may be at the missing time: evenly spaced from −1 to 1. */
    private static double[][] candidates() {
        return IntStream.range(0, POINTS).mapToObj(i -> new double[] {2.0 * i / (POINTS - 1) - 1})
                .toArray(double[][]::new);
    }

    private static BufferedImage draw(double[][][] clouds, double[] inferred, int[][] paths) {
        BufferedImage image = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = image.createGraphics();
        pen.fillRect(0, 0, WIDTH, HEIGHT);
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        for (int[] path : paths) {
            boolean endsUp = clouds[TIMES - 1][path[TIMES - 1]][0] > 0;
            pen.setColor(endsUp ? new Color(230, 120, 0, 110) : new Color(0, 110, 200, 110));
            for (int t = 1; t < TIMES; t++) {
                pen.draw(new Line2D.Double(x(t - 1), y(clouds[t - 1][path[t - 1]]), x(t), y(clouds[t][path[t]])));
            }
        }
        for (int t = 0; t < TIMES; t++) {
            pen.setColor(t == MISSING ? new Color(0, 130, 80, 200) : new Color(0, 0, 0, 70));
            for (int i = 0; i < POINTS; i++) {
                double bar = 6 * POINTS * inferred[i];
                pen.fill(t == MISSING ? new Rectangle2D.Double(x(t) - bar / 2, y(clouds[t][i]) - 1, bar, 2)
                        : new Ellipse2D.Double(x(t) - 2, y(clouds[t][i]) - 2, 4, 4));
            }
        }
        return image;
    }

    private static double x(int time) {
        return (time + 0.5) * WIDTH / TIMES;
    }

    private static double y(double[] point) {
        return (1 - point[0]) * HEIGHT / 2;
    }
}
