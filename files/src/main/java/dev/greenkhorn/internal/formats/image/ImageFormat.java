package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.MagicBytes;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import java.awt.image.BufferedImage;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** PNG and JPEG images, which are read as weights on a grid. */
public final class ImageFormat implements FileFormat {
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
        Pixels pixels = decode(file.name(), file.stream());
        return pixels.weights(grids.inverted()).asGrid(file.name(), grids, true)
                .withNote(pixels.orientation().equals(Orientation.AS_STORED) ? "" : "; turned as its EXIF data say");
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

    static Pixels decode(String file, InputStream in) throws IOException {
        BufferedInputStream bytes = new BufferedInputStream(in);
        return MagicBytes.comeNext(bytes, PNG) ? PngChunks.read(file, bytes) : Jpeg.read(file, bytes);
    }

    private static FileException onlyAMarginal(InputFile file) {
        return new FileException(file.name(), "an image can only be a marginal");
    }
}
