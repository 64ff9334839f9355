package dev.greenkhorn.internal.formats;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** Looks at the first bytes of a stream, which tell its format. In a magic string, each character is one byte. */
public final class MagicBytes {
    private MagicBytes() {}

    /** Up to {@code count} of the next bytes, which stay unread. */
    public static byte[] peek(BufferedInputStream in, int count) throws IOException {
        in.mark(count);
        byte[] bytes = in.readNBytes(count);
        in.reset();
        return bytes;
    }

    /** Whether the next bytes of the stream are the magic ones. They stay unread. */
    public static boolean comeNext(BufferedInputStream in, String magic) throws IOException {
        return startsWith(peek(in, magic.length()), magic);
    }

    public static boolean startsWith(byte[] bytes, String magic) {
        return new String(bytes, 0, Math.min(bytes.length, magic.length()), StandardCharsets.ISO_8859_1).equals(magic);
    }
}
