package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Iterator;
import java.util.function.Consumer;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** Runs Java's image decoders, and turns their failures into refusals. */
final class Decoder {
    /** What is asked of a reader. */
    interface Step<T> {
        T run(ImageReader reader) throws IOException;
    }

    /** Twice what the largest image that is read takes, with four 16-bit samples a pixel and no compression. */
    static final int MOST_BYTES = 1 << 29;
    /** A larger image would take gigabytes as a measure. */
    private static final long MOST_PIXELS = 1 << 25;

    private Decoder() {}

    /** The decoder only warns of some damage, and fills the rest with grey. Such warnings go to {@code damage}. */
    static <T> T decode(String file, byte[] bytes, Consumer<String> damage, Step<T> step) throws IOException {
        try (ImageInputStream stream = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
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
                // The decoder makes the whole picture before it reads a pixel. Each then becomes two numbers.
                DecompressionLimit.checkHeap(file, 2.0 * Double.BYTES * reader.getWidth(0) * reader.getHeight(0));
                reader.addIIOReadWarningListener((source, warning) -> {
                    if (warning.matches("(?is).*(truncated|corrupt|premature).*")) {
                        damage.accept(warning);
                    }
                });
                return step.run(reader);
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

    static FileException cutOff(String file) {
        return new FileException(file, "the image is damaged or cut off");
    }

    static FileException tooLong(String file) {
        return new FileException(file, "the image is damaged, or larger than " + MOST_BYTES + " bytes");
    }
}
