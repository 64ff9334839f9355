package dev.greenkhorn.internal.formats;

import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/**
 * Values on a grid: an image, or an array of any number of axes.
 *
 * @param shape for an image, its rows and then its columns
 * @param values in row-major order
 */
public record Raster(int[] shape, double[] values) {
    /** A larger image would take gigabytes as a measure. */
    private static final long MOST_PIXELS = 1 << 25;

    static boolean isImage(byte[] start) {
        return Text.startsWith(start, "\211PNG") || Text.startsWith(start, "\377\330\377");
    }

    /** The brightness of each pixel from 0 to 1, or its darkness if {@code inverted}, times its opacity. */
    static Raster ofImage(String file, InputStream in, boolean inverted) throws IOException {
        BufferedImage image = decode(file, in);
        boolean grey = image.getColorModel().getNumColorComponents() == 1
                && !(image.getColorModel() instanceof IndexColorModel);
        double full = (1L << image.getColorModel().getComponentSize(0)) - 1.0;
        double[] values = new double[image.getHeight() * image.getWidth()];
        for (int e = 0; e < values.length; e++) {
            int x = e % image.getWidth();
            int y = e / image.getWidth();
            int rgb = image.getRGB(x, y);
            // A grey sample is taken as stored: getRGB would apply a gamma to it, and keep only 8 bits.
            double brightness = grey ? image.getRaster().getSample(x, y, 0) / full
                    : (299 * ((rgb >> 16) & 255) + 587 * ((rgb >> 8) & 255) + 114 * (rgb & 255)) / 255_000.0;
            values[e] = (inverted ? 1 - brightness : brightness) * (rgb >>> 24) / 255;
        }
        return new Raster(new int[] {image.getHeight(), image.getWidth()}, values);
    }

    private static BufferedImage decode(String file, InputStream in) throws IOException {
        try (ImageInputStream stream = new MemoryCacheImageInputStream(in)) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(stream);
            if (!readers.hasNext()) {
                throw new FileException(file, "the image is damaged");
            }
            ImageReader reader = readers.next();
            try {
                reader.setInput(stream, true, true);
                if ((long) reader.getWidth(0) * reader.getHeight(0) > MOST_PIXELS) {
                    throw new FileException(file, "the image has " + reader.getWidth(0) + " x " + reader.getHeight(0)
                            + " pixels, and at most " + MOST_PIXELS + " are read");
                }
                // A JPEG that is cut off is only warned of, and filled with grey.
                List<String> warnings = new ArrayList<>();
                reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
                BufferedImage image = reader.read(0);
                if (warnings.stream().anyMatch(warning -> warning.matches("(?is).*(truncated|corrupt|premature).*"))) {
                    throw new FileException(file, "the image is damaged: " + warnings.get(0));
                }
                return image;
            } catch (IllegalArgumentException | IndexOutOfBoundsException | NegativeArraySizeException e) {
                throw new FileException(file, "the image is damaged: " + e.getMessage());
            } finally {
                reader.dispose();
            }
        }
    }

    /** As a grey PNG in which the largest value is white, or black if {@code inverted}. It must have two axes. */
    public void writePng(OutputStream out, boolean inverted) throws IOException {
        double largest = Arrays.stream(values).max().orElseThrow();
        BufferedImage image = new BufferedImage(shape[1], shape[0], BufferedImage.TYPE_BYTE_GRAY);
        for (int e = 0; e < values.length; e++) {
            int level = (int) Math.round(255 * values[e] / largest);
            image.getRaster().setSample(e % shape[1], e / shape[1], 0, inverted ? 255 - level : level);
        }
        try (MemoryCacheImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(image, "png", stream);
        }
    }

    /** As an NPY array of doubles. */
    public void writeNpy(OutputStream out) throws IOException {
        String header = "{'descr': '<f8', 'fortran_order': False, 'shape': ("
                + Arrays.stream(shape).mapToObj(size -> size + ", ").collect(Collectors.joining()) + ")}";
        // The data start at a multiple of 64 bytes.
        header += " ".repeat(63 - (10 + header.length()) % 64) + "\n";
        out.write((NpyHeader.MAGIC + "\1\0").getBytes(StandardCharsets.ISO_8859_1));
        ByteBuffer number = ByteBuffer.allocate(Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        out.write(number.putShort(0, (short) header.length()).array(), 0, Short.BYTES);
        out.write(header.getBytes(StandardCharsets.US_ASCII));
        for (double value : values) {
            out.write(number.putDouble(0, value).array());
        }
    }
}
