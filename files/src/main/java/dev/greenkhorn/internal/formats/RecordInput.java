package dev.greenkhorn.internal.formats;

import dev.greenkhorn.files.FileException;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the text lines and the binary numbers of a file that may have both, through one buffer. */
public final class RecordInput {
    private static final int MOST_LINE = 1 << 20;
    private static final String BYTE_ORDER_MARK = "\357\273\277";
    private static final Pattern NAN = Pattern.compile("(?i)[-+]?nan?");

    private final String file;
    private final InputStream in;
    private final int longestLine;
    private final byte[] buffer = new byte[1 << 16];
    private final ByteBuffer number = ByteBuffer.allocate(Double.BYTES);
    private int at;
    private int end;
    private long before;
    private long line;
    /** The byte that ends a line, taken from the first line. If that is a lone CR, an LF after it is binary data. */
    private int lineEnd = -1;

    private RecordInput(InputFile source, int longestLine) {
        file = source.name();
        in = source.limitedStream();
        this.longestLine = longestLine;
    }

    /** For a file that starts with binary data. */
    public static RecordInput ofBytes(InputFile file) {
        return new RecordInput(file, MOST_LINE);
    }

    /** For a file that starts with text in the named format. It skips byte-order marks, and refuses UTF-16. */
    public static RecordInput ofText(InputFile file, String format) throws IOException {
        return ofText(file, format, MOST_LINE);
    }

    /** The same, for a format whose lines may be long. */
    public static RecordInput ofText(InputFile file, String format, int longestLine) throws IOException {
        if (new String(file.peek(Integer.BYTES), StandardCharsets.ISO_8859_1).contains("\0")) {
            throw new FileException(file.name(), "this " + format + " file is in UTF-16; save it as ASCII or UTF-8");
        }
        while (file.startsWith(BYTE_ORDER_MARK)) {
            file.stream().skipNBytes(BYTE_ORDER_MARK.length());
        }
        return new RecordInput(file, longestLine);
    }

    /** The words of the next line that has any. */
    public List<String> words() throws IOException {
        List<String> words = wordsOrEnd();
        if (words.isEmpty()) {
            throw new EOFException();
        }
        return words;
    }

    /** The same, or none at the end of the file. */
    public List<String> wordsOrEnd() throws IOException {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        long most = position() + longestLine;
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
                    throw refusal("the line is longer than " + longestLine + " bytes");
                }
            } while (next >= 0 && next != lineEnd);
        }
        return words;
    }

    /** The words of the next line that has any before a {@code #}. */
    public List<String> uncommented() throws IOException {
        List<String> words = uncommentedOrEnd();
        if (words.isEmpty()) {
            throw new EOFException();
        }
        return words;
    }

    /** The same, or none at the end of the file. */
    public List<String> uncommentedOrEnd() throws IOException {
        List<String> words = wordsOrEnd();
        while (!words.isEmpty() && words.get(0).startsWith("#")) {
            words = wordsOrEnd();
        }
        int count = 0;
        while (count < words.size() && !words.get(count).startsWith("#")) {
            count++;
        }
        return words.subList(0, count);
    }

    /** The number in a word of the last line. */
    public double number(String word) {
        double value = Tokens.parse(word);
        if (Double.isNaN(value)) {
            throw refusal(Tokens.quote(word) + " is not a number");
        }
        return value;
    }

    /** The same, for a format in which NaN or NA is a value. */
    public double numberOrNaN(String word) {
        double value = Tokens.parse(word);
        return !Double.isNaN(value) || NAN.matcher(word).matches() ? value : number(word);
    }

    public double[] numbers(List<String> words) {
        return words.stream().mapToDouble(this::number).toArray();
    }

    /** The count in a word of the last line. */
    public int count(String word) {
        if (!word.matches("\\d{1,9}")) {
            throw refusal(Tokens.quote(word) + " is not a count below 1,000,000,000");
        }
        return Integer.parseInt(word);
    }

    public double number(NumberType type) throws IOException {
        for (int i = 0; i < type.size(); i++) {
            int next = next();
            if (next < 0) {
                throw new EOFException();
            }
            number.put(i, (byte) next);
        }
        return type.get(number.order(type.order()), 0);
    }

    /** Exactly this many bytes. Memory is taken as they arrive, so a false count costs none. */
    public byte[] bytes(int count) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        while (bytes.size() < count) {
            if (peek() < 0) {
                throw new EOFException();
            }
            int step = Math.min(count - bytes.size(), end - at);
            bytes.write(buffer, at, step);
            at += step;
        }
        return bytes.toByteArray();
    }

    /** Reads to the end, which verifies the checksum of a gzipped file. */
    public void skipRest() throws IOException {
        while (peek() >= 0) {
            at = end;
        }
    }

    public void skip(long bytes) throws IOException {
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
    public boolean endsHere() throws IOException {
        int next = next();
        return next < 0 || ((next == '\n' || (next == '\r' && next() == '\n')) && next() < 0);
    }

    /** The same, after any zeros that pad the file. */
    public boolean endsAfterZeros() throws IOException {
        while (peek() == 0) {
            at++;
        }
        return endsHere();
    }

    public long position() {
        return before + at;
    }

    /** A fault in the line that was read last. */
    public FileException refusal(String fault) {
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
