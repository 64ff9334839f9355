package dev.greenkhorn.internal.formats.ply;

import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.NumberType;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads the text lines and the binary numbers of a PLY file. The numbers follow the lines, in one buffer. */
final class PlyInput {
    private static final int MOST_LINE = 1 << 20;

    private final String file;
    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];
    private final ByteBuffer number = ByteBuffer.allocate(Double.BYTES);
    private int at;
    private int end;
    private long before;
    private long line;
    /** The byte that ends a line, taken from the first line. If that is a lone CR, an LF after it is binary data. */
    private int lineEnd = -1;

    PlyInput(String file, InputStream in) {
        this.file = file;
        this.in = in;
    }

    /** The words of the next line that has any. */
    List<String> words() throws IOException {
        List<String> words = wordsOrEnd();
        if (words.isEmpty()) {
            throw new EOFException();
        }
        return words;
    }

    /** The same, or none at the end of the file. */
    List<String> wordsOrEnd() throws IOException {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        long most = position() + MOST_LINE;
        while (words.isEmpty() && peek() >= 0) {
            line++;
            int next;
            do {
                next = next();
                if (lineEnd < 0 && (next == '\n' || (next == '\r' && peek() != '\n' && peek() != '\r'))) {
                    lineEnd = next;
                }
                if (next > ' ' || next == 0) {
                    word.append((char) next);
                } else if (!word.isEmpty()) {
                    words.add(word.toString());
                    word.setLength(0);
                }
                if (position() > most) {
                    throw refusal("the line is longer than " + MOST_LINE + " bytes");
                }
            } while (next >= 0 && next != lineEnd);
        }
        return words;
    }

    double number(NumberType type) throws IOException {
        for (int i = 0; i < type.size(); i++) {
            int next = next();
            if (next < 0) {
                throw new EOFException();
            }
            number.put(i, (byte) next);
        }
        return type.get(number.order(type.order()), 0);
    }

    void skip(long bytes) throws IOException {
        for (long left = bytes; left > 0;) {
            if (peek() < 0) {
                throw new EOFException();
            }
            int step = (int) Math.min(left, end - at);
            at += step;
            left -= step;
        }
    }

    /** Whether nothing is left but a line end, which some programs write after binary data. */
    boolean endsHere() throws IOException {
        int next = next();
        return next < 0 || ((next == '\n' || (next == '\r' && next() == '\n')) && next() < 0);
    }

    long position() {
        return before + at;
    }

    /** A fault in the line that was read last. */
    FileException refusal(String fault) {
        return new FileException(file + ", line " + line, fault);
    }

    private int next() throws IOException {
        return peek() < 0 ? -1 : buffer[at++] & 255;
    }

    private int peek() throws IOException {
        if (at == end) {
            before += end;
            at = 0;
            end = Math.max(0, in.read(buffer));
        }
        return at < end ? buffer[at] & 255 : -1;
    }
}
