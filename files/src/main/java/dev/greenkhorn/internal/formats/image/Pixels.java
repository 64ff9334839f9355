package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.internal.formats.NumericArray;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.util.Arrays;

/**
 * A decoded picture, whose samples are as the file stores them: with no gamma, and no colour profile.
 *
 * @param width the number of columns
 * @param height the number of rows
 * @param full the value of a sample at full scale
 * @param colours the colour of each pixel
 * @param orientation how the picture is to be turned
 */
record Pixels(int width, int height, double full, Colours colours, Orientation orientation) {
    /** Gives one pixel. */
    interface Colours {
        /** Sets red, green, blue and opacity. */
        void get(int x, int y, int[] rgba);
    }

    /** The shares of red, green and blue in brightness, in thousandths (ITU-R BT.601). */
    private static final int[] LUMA = {299, 587, 114};

    /** For an image in grey, in RGB or with a palette. Pixels whose samples equal {@code key} are transparent. */
    static Pixels of(BufferedImage image, int[] key, Orientation orientation) {
        ColorModel model = image.getColorModel();
        int channels = model.getNumColorComponents();
        // Samples are taken as stored where they can be: getRGB applies a gamma to grey, and keeps only 8 bits.
        boolean stored = model instanceof ComponentColorModel && (channels == 1 || channels == 3);
        int full = stored ? (1 << model.getComponentSize(0)) - 1 : 255;
        int[] samples = new int[4];
        return new Pixels(image.getWidth(), image.getHeight(), full, (x, y, rgba) -> {
            image.getRaster().getPixel(x, y, samples);
            if (stored) {
                for (int band = 0; band < 3; band++) {
                    rgba[band] = samples[channels == 1 ? 0 : band];
                }
                rgba[3] = model.hasAlpha() ? samples[channels] : full;
            } else {
                int argb = Integer.rotateLeft(image.getRGB(x, y), 8);
                Arrays.setAll(rgba, band -> (argb >>> (24 - 8 * band)) & 255);
            }
            if (key.length > 0 && Arrays.equals(samples, 0, key.length, key, 0, key.length)) {
                rgba[3] = 0;
            }
        }, orientation);
    }

    /** The brightness of each pixel from 0 to 1, or its darkness if {@code inverted}, times its opacity. */
    NumericArray weights(boolean inverted) {
        double[] values = new double[height * width];
        int[] rgba = new int[4];
        for (int e = 0; e < values.length; e++) {
            colours.get(e % width, e / width, rgba);
            double brightness = (LUMA[0] * rgba[0] + LUMA[1] * rgba[1] + LUMA[2] * rgba[2]) / (1000 * full);
            values[e] = (inverted ? 1 - brightness : brightness) * (rgba[3] / full);
        }
        return orientation.apply(new NumericArray(new int[] {height, width}, values));
    }
}
