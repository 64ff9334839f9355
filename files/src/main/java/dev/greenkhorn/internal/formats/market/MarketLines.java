package dev.greenkhorn.internal.formats.market;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** The lines of a Matrix Market file, cut into words. It keeps one line, and makes no object for a whole number. */
final class MarketLines {
    /** The format allows 1024 characters. Comments are skipped unread, and may be longer. */
    private static final int LONGEST_LINE = 1 << 12;
    private static final int BUFFER = 1 << 16;

    private final String file;
    private final InputStream in;
    private final byte[] buffer = new byte[BUFFER];
    private final byte[] text = new byte[LONGEST_LINE];
    /** Word w is the text from {@code bounds[w]} up to {@code bounds[w + 1]}. */
    private final int[] bounds = new int[LONGEST_LINE + 1];
    private int position;
    private int filled;
    private int words;
    private long line;

    MarketLines(String file, InputStream in) {
        this.file = file;
        this.in = in;
    }

    /** Moves to the next line that has words, and returns how many: 0 at the end. Only the first may start with %. */
    int next() throws IOException {
        boolean banner = line == 0;
        words = 0;
        for (int c = 0; words == 0 && c >= 0; ) {
            line++;
            boolean inWord = false;
            boolean comment = false;
            for (c = read(); c >= 0 && c != '\n'; c = read()) {
                comment |= c == '%' && !banner;
                if (!comment && c > ' ') {
                    append(c, !inWord);
                }
                inWord = c > ' ';
            }
        }
        return words;
    }

    private void append(int c, boolean startsWord) {
        if (bounds[words] == LONGEST_LINE) {
            throw fault("the line is too long for Matrix Market");
        } else if (startsWord) {
            bounds[words + 1] = bounds[words];
            words++;
        }
        text[bounds[words]++] = (byte) c;
    }

    String word(int w) {
        return new String(text, bounds[w], bounds[w + 1] - bounds[w], StandardCharsets.UTF_8);
    }

    /** A whole number in a range, which a message calls {@code what}. */
    int whole(int w, int least, int most, String what) {
        long value = 0;
        for (int at = bounds[w]; at < bounds[w + 1] && value >= 0 && value <= most; at++) {
            value = text[at] >= '0' && text[at] <= '9' ? 10 * value + text[at] - '0' : -1;
        }
        if (value < least || value > most) {
            throw fault(what + " must be a whole number from " + least + " to " + most + ", not "
                    + Tokens.quote(word(w)));
        }
        return (int) value;
    }

    /** A number, which may have Fortran's exponent D, or be written as inf. */
    double number(int w) {
        String word = word(w);
        double value = word.indexOf(',') >= 0 ? Double.NaN : Tokens.parse(word.replace('D', 'e').replace('d', 'e'));
        if (Double.isNaN(value)) {
            throw fault(Tokens.quote(word) + " is not a number");
        } else if (Double.isInfinite(value) && Character.isDigit(word.charAt(word.length() - 1))) {
            throw fault(Tokens.quote(word) + " is too large");
        }
        return value;
    }

    /** A refusal of the present line. */
    FileException fault(String message) {
        return new FileException(file + ", line " + line, message);
    }

    private int read() throws IOException {
        if (position == filled) {
            position = 0;
            filled = Math.max(0, in.read(buffer));
        }
        return position < filled ? buffer[position++] & 0xFF : -1;
    }
}
