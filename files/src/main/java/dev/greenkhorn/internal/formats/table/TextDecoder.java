package dev.greenkhorn.internal.formats.table;

import static dev.greenkhorn.internal.formats.MagicBytes.peek;
import static dev.greenkhorn.internal.formats.MagicBytes.startsWith;

import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.stream.Stream;

/** Decodes a text file. Numbers are ASCII in every code page, so a wrong guess can only garble a label. */
final class TextDecoder {
    /** What stands for bytes that are no character. */
    static final String UNDECODED = Character.toString(0xFFFD);
    private static final int SAMPLE = 1 << 16;

    /** The characters, without a byte-order mark. */
    final BufferedReader reader;
    /** Whether the code page is a guess. */
    final boolean guessed;

    /** A byte-order mark overrules the encoding that was given. */
    TextDecoder(String file, BufferedInputStream in, Optional<Charset> given) throws IOException {
        byte[] head = peek(in, SAMPLE);
        Charset found = charset(file, head).orElseThrow(() -> new FileException(file, "it holds binary data"));
        boolean wide = found.name().matches("UTF-(16|32).*");
        guessed = given.isEmpty() && !found.name().startsWith("UTF");
        reader = new BufferedReader(
                new InputStreamReader(in, wide || startsWith(head, "\357\273\277") ? found : given.orElse(found)));
        int marks = 0;
        do {
            reader.mark(1);
        } while (reader.read() == 0xFEFF && ++marks < SAMPLE);
        reader.reset();
    }

    /** Whether the stream holds text. Workbooks and some images are refused here, with advice on what to save. */
    static boolean isText(String file, BufferedInputStream in) throws IOException {
        return charset(file, peek(in, SAMPLE)).isPresent();
    }

    /** The encoding that the first bytes suggest; empty for binary data. */
    private static Optional<Charset> charset(String file, byte[] head) {
        if (startsWith(head, "PK\3\4") || startsWith(head, "\320\317\21\340")) {
            throw new FileException(file, "it is a workbook or an archive; save the data as CSV or NPY");
        } else if (Stream.of("GIF87a", "GIF89a", "II*\0", "MM\0*").anyMatch(magic -> startsWith(head, magic))) {
            throw new FileException(file, "it is a GIF or TIFF image; save it as PNG, or as NPY for ", Setting.GRID);
        } else if (startsWith(head, "\377\376\0\0")) {
            return Optional.of(Charset.forName("UTF-32LE"));
        } else if (startsWith(head, "\0\0\376\377")) {
            return Optional.of(Charset.forName("UTF-32BE"));
        }
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        if (startsWith(head, "\377\376") || (zeros[1] > head.length / 4 && zeros[0] <= zeros[1] / 16)) {
            return Optional.of(StandardCharsets.UTF_16LE);
        } else if (startsWith(head, "\376\377") || (zeros[0] > head.length / 4 && zeros[1] <= zeros[0] / 16)) {
            return Optional.of(StandardCharsets.UTF_16BE);
        } else if (zeros[0] + zeros[1] > 0) {
            return Optional.empty();
        }
        boolean utf8 = startsWith(head, "\357\273\277") || !StandardCharsets.UTF_8.newDecoder()
                .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), false).isError();
        return Optional.of(utf8 ? StandardCharsets.UTF_8 : Charset.forName("windows-1252"));
    }
}
