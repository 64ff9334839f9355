package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/** Finds Brenier's generalised flow of an incompressible fluid on a line, from where each particle starts and ends. */
public final class EulerFlow {
    private static final int TIMES = 13;
    private static final int POINTS = 120;
    private static final double ETA = 0.002;
    /** The cost of missing the end map, beside that of a step of the same length. */
    private static final double MISS = 40;
    /** The picture shows every second time, in tiles this many pixels apart. */
    private static final int EVERY = 2;
    private static final int PITCH = POINTS + 8;

    private EulerFlow() {}

    /** Takes the PNG file to write. */
    public static void main(String[] args) throws IOException {
        List<DoubleUnaryOperator> endMaps = List.of(x -> 1 - x, x -> Math.min(2 * x, 2 - 2 * x));
        BufferedImage image = new BufferedImage((TIMES / EVERY + 1) * PITCH, endMaps.size() * PITCH,
                BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = image.createGraphics();
        pen.fillRect(0, 0, image.getWidth(), image.getHeight());
        for (int row = 0; row < endMaps.size(); row++) {
            Solution solution = solve(endMaps.get(row));
            System.out.printf(Locale.ROOT, "flow %d: cost %.5f%n", row + 1, solution.transportCost());
            for (int time = 0; time < TIMES; time += EVERY) {
                draw(time == 0 ? identity() : solution.plan().coupling(0, time), pen, time / EVERY, row);
            }
        }
        ImageIO.write(image, "png", new File(args[0]));
    }

    /** The fluid is incompressible, so every time has the same marginal. The steps' costs are the kinetic energy. */
    private static Solution solve(DoubleUnaryOperator endMap) {
        double[][] points = IntStream.range(0, POINTS).mapToObj(i -> new double[] {(i + 0.5) / POINTS})
                .toArray(double[][]::new);
        double[][] miss = Arrays.stream(points).map(start -> Arrays.stream(points)
                .mapToDouble(end -> MISS * Math.pow(end[0] - endMap.applyAsDouble(start[0]), 2)).toArray())
                .toArray(double[][]::new);

        Problem problem = Problem.of(Collections.nCopies(TIMES, Measure.uniform(points)))
                .withGraph(Graph.chain()).withFactors(Factor.of(miss, 0, TIMES - 1)).withEta(ETA);
        Solution solution = Greenkhorn.solve(problem, Options.defaults().withTolerance(1e-4));
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution);
        }
        return solution;
    }

    private static double[][] identity() {
        double[][] coupling = new double[POINTS][POINTS];
        IntStream.range(0, POINTS).forEach(i -> coupling[i][i] = 1.0 / POINTS);
        return coupling;
    }

    /** Where a particle started runs to the right, and where it is now runs upwards. */
    private static void draw(double[][] coupling, Graphics2D pen, int column, int row) {
        int left = column * PITCH + (PITCH - POINTS) / 2;
        int top = row * PITCH + (PITCH - POINTS) / 2;
        double largest = Arrays.stream(coupling).flatMapToDouble(Arrays::stream).max().orElseThrow();
        for (int i = 0; i < POINTS; i++) {
            for (int j = 0; j < POINTS; j++) {
                double depth = coupling[i][j] / largest;
                pen.setColor(new Color((int) (255 - 255 * depth), (int) (255 - 207 * depth),
                        (int) (255 - 148 * depth)));
                pen.fillRect(left + i, top + POINTS - 1 - j, 1, 1);
            }
        }
        pen.setColor(Color.LIGHT_GRAY);
        pen.drawRect(left - 1, top - 1, POINTS + 1, POINTS + 1);
    }
}
