package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.files.FileException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;

/**
 * Reads a PNG, and does what Java's decoder omits or gets wrong. It verifies the checksums, without which a damaged
 * palette or image gives other pixels. It also applies the transparent colour, which that decoder loses below 8 bits.
 */
final class PngChunks {
    private static final int SIGNATURE = 8;
    /** Where the header chunk has the bits of a sample; the colour type follows. */
    private static final int DEPTH = 8;
    private static final int GREY = 0;
    private static final int RGB = 2;

    private PngChunks() {}

    /** Reads up to the image's end. */
    static Pixels read(String file, InputStream in) throws IOException {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        whole.writeBytes(take(file, in, SIGNATURE));
        Orientation orientation = Orientation.AS_STORED;
        int[] key = {};
        int keySamples = 0;
        int mask = 0;
        String type = "";
        while (!type.equals("IEND")) {
            byte[] head = take(file, in, 2 * Integer.BYTES);
            int length = ByteBuffer.wrap(head).getInt();
            if (length < 0 || length > Decoder.MOST_BYTES - whole.size()) {
                throw Decoder.tooLong(file);
            }
            type = new String(head, Integer.BYTES, Integer.BYTES, StandardCharsets.ISO_8859_1);
            byte[] body = take(file, in, length + Integer.BYTES);
            verify(file, type, body);
            if (type.equals("IHDR") && length > DEPTH + 1) {
                mask = (1 << body[DEPTH]) - 1;
                keySamples = body[DEPTH + 1] == GREY ? 1 : body[DEPTH + 1] == RGB ? 3 : 0;
            } else if (type.equals("eXIf")) {
                orientation = Orientation.of(ByteBuffer.wrap(body, 0, length));
            } else if (type.equals("tRNS") && keySamples > 0 && key.length == 0 && length == 2 * keySamples) {
                key = new int[keySamples];
                for (int band = 0; band < keySamples; band++) {
                    key[band] = ByteBuffer.wrap(body).getChar(2 * band) & mask;
                }
                continue;
            }
            whole.writeBytes(head);
            whole.writeBytes(body);
        }
        return Pixels.of(Decoder.decode(file, whole.toByteArray(), warning -> {
            throw Decoder.cutOff(file);
        }, reader -> reader.read(0)), key, orientation);
    }

    /** The body ends with the checksum. */
    private static void verify(String file, String type, byte[] body) {
        int length = body.length - Integer.BYTES;
        CRC32 sum = new CRC32();
        sum.update(type.getBytes(StandardCharsets.ISO_8859_1));
        sum.update(body, 0, length);
        // Editors of metadata leave wrong sums on their chunks.
        if ((int) sum.getValue() != ByteBuffer.wrap(body).getInt(length)
                && !type.matches("tEXt|zTXt|iTXt|iCCP|eXIf|pHYs|tIME")) {
            throw new FileException(file, "the image is damaged: a checksum is wrong");
        }
    }

    private static byte[] take(String file, InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw Decoder.cutOff(file);
        }
        return bytes;
    }
}
