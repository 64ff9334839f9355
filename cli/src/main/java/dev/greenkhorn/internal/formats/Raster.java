package dev.greenkhorn.internal.formats;

import dev.greenkhorn.internal.formats.numpy.NpyHeader;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/**
 * Values on a grid: an image, or an array of any number of axes.
 *
 * @param shape for an image, its rows and then its columns
 * @param values in row-major order
 */
public record Raster(int[] shape, double[] values) {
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
