package dev.greenkhorn.examples;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import javax.imageio.ImageIO;

/** Paints each of two photographs in the other's colours. */
public final class ColourTransfer {
    private static final int SAMPLES = 2000;
    /** A pixel becomes a mean of colours about √η apart, so a larger η gives a smoother and duller picture. */
    private static final double ETA = 0.02;

    private ColourTransfer() {}

    /** Takes the JPEG file to write, and the two photographs. */
    public static void main(String[] args) throws IOException {
        BufferedImage first = read(args[1]);
        BufferedImage second = read(args[2]);
        double[][] x = colours(first);
        double[][] y = colours(second);

        Solution solution = Greenkhorn.solve(Problem.of(sample(x), sample(y)).withEta(ETA));
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution);
        }
        // The map is defined at any colour, so the pixels that the solve never saw go through it too.
        double[][] newX = solution.plan().barycentricMap(0, 1, x);
        double[][] newY = solution.plan().barycentricMap(1, 0, y);
        System.out.printf("solved on %d + %d pixels, and mapped %d%n", SAMPLES, SAMPLES, x.length + y.length);

        int width = Math.max(first.getWidth(), second.getWidth());
        int height = Math.max(first.getHeight(), second.getHeight());
        BufferedImage sheet = new BufferedImage(2 * width, 2 * height, BufferedImage.TYPE_INT_RGB);
        Graphics2D pen = sheet.createGraphics();
        pen.drawImage(first, 0, 0, null);
        pen.drawImage(second, width, 0, null);
        pen.drawImage(image(newX, first.getWidth()), 0, height, null);
        pen.drawImage(image(newY, second.getWidth()), width, height, null);
        ImageIO.write(sheet, "jpg", new File(args[0]));
    }

    private static Measure sample(double[][] colours) {
        return Measure.uniform(
                new Random(1).ints(SAMPLES, 0, colours.length).mapToObj(i -> colours[i]).toArray(double[][]::new));
    }

    private static BufferedImage read(String file) throws IOException {
        BufferedImage image = ImageIO.read(new File(file));
        if (image == null) {
            throw new IOException(file + " is not an image");
        }
        return image;
    }

    /** Red, green and blue from 0 to 1, one pixel a row. */
    private static double[][] colours(BufferedImage image) {
        int[] pixels = image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth());
        return Arrays.stream(pixels).mapToObj(Color::new)
                .map(c -> new double[] {c.getRed() / 255.0, c.getGreen() / 255.0, c.getBlue() / 255.0})
                .toArray(double[][]::new);
    }

    private static BufferedImage image(double[][] colours, int width) {
        BufferedImage image = new BufferedImage(width, colours.length / width, BufferedImage.TYPE_INT_RGB);
        for (int i = 0; i < colours.length; i++) {
            Color colour = new Color((float) colours[i][0], (float) colours[i][1], (float) colours[i][2]);
            image.setRGB(i % width, i / width, colour.getRGB());
        }
        return image;
    }
}
