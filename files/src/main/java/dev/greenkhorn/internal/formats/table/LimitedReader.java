package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.files.FileException;
import java.io.IOException;
import java.io.Reader;
import java.util.Locale;

/** Reads the text of a table, and throws as soon as it passes a size limit, before the parser stores the excess. */
final class LimitedReader extends Reader {
    static final int COLUMNS = 200_000;
    /** The limit from one row to the next. It also bounds an unclosed quote, comments and empty lines. */
    static final int ROW_CHARS = 1 << 23;
    static final int ROW_LINES = 100_000;
    /** These limits apply only to pipes and gzip, since a plain file has a known length. */
    static final int STREAM_LINES = 4_000_000;
    static final int STREAM_CELLS = 1 << 25;
    static final int STREAM_CHARS = 1 << 29;
    static final int STREAM_LABEL_CHARS = 1 << 26;

    private final String file;
    private final Reader text;
    private final char separator;
    private final boolean unknownLength;
    private long chars;
    private long lines;
    private long cells;
    private long labelChars;
    private long charsAtRow;
    private long linesAtRow;
    private int separators;
    private char previous;

    /** With {@code unknownLength}, nothing is known of the text's length. */
    LimitedReader(String file, Reader text, char separator, boolean unknownLength) {
        this.file = file;
        this.text = text;
        this.separator = separator;
        this.unknownLength = unknownLength;
    }

    /** Notes that the parser has given a row. */
    void sawRow(int width) {
        charsAtRow = chars;
        linesAtRow = lines;
        checkWidth(width);
    }

    void keptLabel(int length) {
        labelChars += length;
        checkStream(labelChars, STREAM_LABEL_CHARS, "characters of labels");
    }

    @Override
    public int read(char[] into, int from, int most) throws IOException {
        int count = text.read(into, from, most);
        for (int i = from; i < from + count; i++) {
            char c = into[i];
            if (c == '\r' || (c == '\n' && previous != '\r')) {
                lines++;
                cells++;
                separators = 0;
            } else if (c == separator && (c != ' ' || previous != ' ')) {
                cells++;
                checkWidth(++separators);
            } else if (c == 0) {
                throw new FileException(file + ", line " + (lines + 1), "it holds binary data, or is damaged");
            }
            previous = c;
        }
        chars += Math.max(0, count);
        if (chars - charsAtRow > ROW_CHARS || lines - linesAtRow > ROW_LINES) {
            throw new FileException(file + ", after line " + linesAtRow, "no row ends within the limit of "
                    + figure(ROW_CHARS) + " characters and " + figure(ROW_LINES) + " lines; is a quote left open?");
        }
        checkStream(lines, STREAM_LINES, "lines");
        checkStream(cells, STREAM_CELLS, "cells");
        checkStream(chars, STREAM_CHARS, "characters");
        return count;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }

    private void checkWidth(int width) {
        if (width > COLUMNS) {
            throw new FileException(file, "a row passes the limit of " + figure(COLUMNS)
                    + " columns; write one value a line, or save it as NPY");
        }
    }

    private void checkStream(long count, int limit, String what) {
        if (unknownLength && count > limit) {
            throw new FileException(file, "it passes the limit of " + figure(limit) + " " + what
                    + " for a piped or gzipped table; save it as a plain file, or as NPY");
        }
    }

    private static String figure(int count) {
        return String.format(Locale.ROOT, "%,d", count);
    }
}
