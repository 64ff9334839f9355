package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.files.FileException;
import java.awt.image.Raster;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.ImageReader;

/** Reads a JPEG in grey, in colour, or in the four inks CMYK. */
final class Jpeg {
    /** The code of the last pixels may itself end with a few zero bytes. */
    private static final int MOST_CODED_ZEROS = 2;
    private static final int INKS = 4;
    /** Adobe's transform that stores cyan, magenta and yellow as JPEG stores RGB. */
    private static final int YCCK = 2;

    private Jpeg() {}

    /**
     * Some encoders pad their code with zeros, which the decoder reports as it reports damage. The image is whole if it
     * decodes without them and without a warning. One whose end was overwritten with zeros does not.
     */
    static Pixels read(String file, InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(Decoder.MOST_BYTES + 1);
        if (bytes.length > Decoder.MOST_BYTES) {
            throw Decoder.tooLong(file);
        }
        JpegSegments segments = new JpegSegments(file, bytes);
        List<String> damage = new ArrayList<>();
        for (int zeros : new int[] {Integer.MAX_VALUE, MOST_CODED_ZEROS, 0}) {
            int before = damage.size();
            Pixels pixels = Decoder.decode(file, segments.join(zeros), damage::add,
                    reader -> pixels(file, reader, segments));
            if (damage.size() == before) {
                return pixels;
            }
        }
        throw new FileException(file,
                "the image is damaged: " + damage.get(0) + "; if a viewer shows it whole, save it as PNG");
    }

    private static Pixels pixels(String file, ImageReader reader, JpegSegments segments) throws IOException {
        if (segments.channels() != INKS) {
            return Pixels.of(reader.read(0), new int[0], segments.orientation());
        } else if (segments.adobeTransform() < 0) {
            throw new FileException(file, "this CMYK image does not say whether its inks are inverted; save it as PNG");
        }
        Raster raster = reader.readRaster(0, null);
        // Adobe stores the light that each ink lets through, so a colour is its own sample times that of black.
        return new Pixels(raster.getWidth(), raster.getHeight(), 255, (x, y, rgba) -> {
            raster.getPixel(x, y, rgba);
            if (segments.adobeTransform() == YCCK) {
                int luma = rgba[0];
                int blue = rgba[1] - 128;
                int red = rgba[2] - 128;
                rgba[0] = 255 - level(luma + 1.402 * red);
                rgba[1] = 255 - level(luma - 0.344136 * blue - 0.714136 * red);
                rgba[2] = 255 - level(luma + 1.772 * blue);
            }
            for (int band = 0; band < 3; band++) {
                rgba[band] = level(rgba[band] * rgba[3] / 255.0);
            }
            rgba[3] = 255;
        }, segments.orientation());
    }

    private static int level(double value) {
        return (int) Math.max(0, Math.min(255, Math.round(value)));
    }
}
