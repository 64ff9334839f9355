package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.MagicBytes;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** PNG and JPEG images, which are read as weights on a grid. */
public final class ImageFormat implements FileFormat {
    /** A larger image would take gigabytes as a measure. */
    private static final long MOST_PIXELS = 1 << 25;

    /** The shares of red, green and blue in brightness, in thousandths (ITU-R BT.601). */
    private static final int[] LUMA = {299, 587, 114};

    private static final String PNG = "\211PNG";
    private static final String JPEG = "\377\330\377";

    private final GridOptions grids;

    public ImageFormat(GridOptions grids) {
        this.grids = grids;
    }

    @Override
    public String name() {
        return "PNG, JPEG";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return file.startsWith(PNG) || file.startsWith(JPEG);
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return read(file.name(), file.stream(), grids.inverted()).asGrid(file.name(), grids, true);
    }

    @Override
    public Reading<Measure> rows(InputFile file) {
        throw onlyAMarginal(file);
    }

    @Override
    public Reading<Measure> weights(InputFile file) {
        throw onlyAMarginal(file);
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) {
        throw onlyAMarginal(file);
    }

    /** Writes an array of two axes as a grey PNG. The largest value is white, or black if {@code inverted}. */
    public static void writePng(NumericArray array, OutputStream out, boolean inverted) throws IOException {
        int[] shape = array.shape();
        double[] values = array.values();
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

    /** The brightness of each pixel from 0 to 1, or its darkness if {@code inverted}, times its opacity. */
    static NumericArray read(String file, InputStream in, boolean inverted) throws IOException {
        BufferedInputStream bytes = new BufferedInputStream(in);
        boolean png = MagicBytes.comeNext(bytes, PNG);
        BufferedImage image = decode(file, png ? PngChunks.verified(file, bytes) : bytes);
        ColorModel model = image.getColorModel();
        int colours = model.getNumColorComponents();
        // Samples are taken as stored where they can be: getRGB applies a gamma to grey, and keeps only 8 bits.
        boolean stored = model instanceof ComponentColorModel && (colours == 1 || colours == 3);
        double full = stored ? (1L << model.getComponentSize(0)) - 1.0 : 255;
        double[] values = new double[image.getHeight() * image.getWidth()];
        int[] pixel = new int[4];
        for (int e = 0; e < values.length; e++) {
            int x = e % image.getWidth();
            int y = e / image.getWidth();
            if (stored) {
                image.getRaster().getPixel(x, y, pixel);
            } else {
                int argb = Integer.rotateLeft(image.getRGB(x, y), 8);
                Arrays.setAll(pixel, band -> (argb >>> (24 - 8 * band)) & 255);
            }
            double brightness = colours == 1 ? pixel[0] / full
                    : (LUMA[0] * pixel[0] + LUMA[1] * pixel[1] + LUMA[2] * pixel[2]) / (1000 * full);
            double opacity = model.hasAlpha() ? pixel[stored ? colours : 3] / full : 1;
            values[e] = (inverted ? 1 - brightness : brightness) * opacity;
        }
        return new NumericArray(new int[] {image.getHeight(), image.getWidth()}, values);
    }

    private static FileException onlyAMarginal(InputFile file) {
        return new FileException(file.name(), "an image can only be a marginal");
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
                // For a JPEG that is cut off, the decoder only gives a warning, and fills the rest with grey.
                List<String> warnings = new ArrayList<>();
                reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
                BufferedImage image = reader.read(0);
                if (warnings.stream().anyMatch(warning -> warning.matches("(?is).*(truncated|corrupt|premature).*"))) {
                    throw new FileException(file, "the image is damaged: " + warnings.get(0));
                }
                return image;
            } catch (IIOException | IllegalArgumentException | IndexOutOfBoundsException
                    | NegativeArraySizeException e) {
                if (e.getCause() instanceof OutOfMemoryError full) {
                    throw full;
                }
                throw new FileException(file, "the image is damaged, cut off or of a rare kind: " + e.getMessage());
            } finally {
                reader.dispose();
            }
        }
    }
}
