package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.internal.formats.FileException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;

/** Verifies a PNG's checksums. Java's decoder does not, and makes other pixels of a damaged palette or image. */
final class PngChunks {
    /** Twice what the largest image that is read takes, with four 16-bit samples a pixel and no compression. */
    private static final int MOST_BYTES = 1 << 29;
    private static final int SIGNATURE = 8;

    private PngChunks() {}

    /** The same bytes, up to the image's end. */
    static InputStream verified(String file, InputStream in) throws IOException {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        whole.writeBytes(take(file, in, SIGNATURE));
        String type = "";
        while (!type.equals("IEND")) {
            byte[] head = take(file, in, 2 * Integer.BYTES);
            long length = Integer.toUnsignedLong(ByteBuffer.wrap(head).getInt());
            if (whole.size() + length > MOST_BYTES) {
                throw new FileException(file, "the image is damaged, or larger than " + MOST_BYTES + " bytes");
            }
            type = new String(head, Integer.BYTES, Integer.BYTES, StandardCharsets.ISO_8859_1);
            byte[] body = take(file, in, (int) length + Integer.BYTES);
            CRC32 sum = new CRC32();
            sum.update(head, Integer.BYTES, Integer.BYTES);
            sum.update(body, 0, (int) length);
            // Editors of metadata leave wrong sums on chunks that have no bearing on the pixels.
            if ((int) sum.getValue() != ByteBuffer.wrap(body).getInt((int) length)
                    && !type.matches("tEXt|zTXt|iTXt|iCCP|eXIf|pHYs|tIME")) {
                throw new FileException(file, "the image is damaged: a checksum is wrong");
            }
            whole.writeBytes(head);
            whole.writeBytes(body);
        }
        return new ByteArrayInputStream(whole.toByteArray());
    }

    private static byte[] take(String file, InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new FileException(file, "the image is damaged or cut off");
        }
        return bytes;
    }
}
