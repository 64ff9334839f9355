package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a file in NumPy's format, versions 1 to 3, says of its array.
 *
 * @param file the file's name
 * @param shape the length of each axis
 * @param type the type of the entries
 * @param fortran whether the first index varies fastest
 * @param length the bytes before the first entry
 */
record NpyHeader(String file, int[] shape, NumberType type, boolean fortran, int length) {
    static final String MAGIC = "\223NUMPY";

    private static final int MOST_BYTES = 1 << 16;
    /** NumPy's own limit. */
    private static final int MOST_AXES = 64;
    /** Few enough that their bytes can be counted in a long. */
    private static final double MOST_ENTRIES = 0x1p59;

    /** Leaves the stream at the first entry. */
    static NpyHeader read(String file, InputStream in) throws IOException {
        Text text = text(file, in);
        return parse(file, text.header, text.length);
    }

    /** Reads to its end a stream that holds one short word in ASCII, which NumPy stores as bytes or in UTF-32. */
    static String word(String file, InputStream in) throws IOException {
        text(file, in);
        return new String(in.readNBytes(MOST_BYTES), StandardCharsets.ISO_8859_1).replace("\0", "");
    }

    /** A header as it is written, and the bytes before the first entry. */
    private record Text(String header, int length) {}

    private static Text text(String file, InputStream in) throws IOException {
        int version = bytes(in, MAGIC.length() + 2).get(MAGIC.length());
        if (version < 1 || version > 3) {
            throw new FileException(file, "NPY version " + version + " is not one of 1, 2 and 3");
        }
        int length = version == 1 ? Short.toUnsignedInt(bytes(in, 2).getShort()) : bytes(in, 4).getInt();
        if (length < 0 || length > MOST_BYTES) {
            throw new FileException(file, "its NPY header claims " + Integer.toUnsignedString(length) + " bytes");
        }
        return new Text(new String(bytes(in, length).array(), StandardCharsets.UTF_8),
                MAGIC.length() + (version == 1 ? 4 : 6) + length);
    }

    private static NpyHeader parse(String file, String header, int length) {
        NumberType type = type(file, field(file, header, "descr", "['\"]?(\\[|[^'\"]*)"));
        boolean fortran = field(file, header, "fortran_order", "(True|False)").equals("True");
        String axes = field(file, header, "shape", "\\(([\\d, L]*)\\)");
        double[] lengths = Pattern.compile("\\d+").matcher(axes).results()
                .mapToDouble(axis -> Double.parseDouble(axis.group())).toArray();
        if (lengths.length > MOST_AXES) {
            throw new FileException(file, "it has " + lengths.length + " axes, and at most " + MOST_AXES + " are read");
        } else if (Arrays.stream(lengths).anyMatch(axis -> axis < 1 || axis > NpyFormat.MOST_ENTRIES)
                || Arrays.stream(lengths).reduce(1, (a, b) -> a * b) > MOST_ENTRIES) {
            throw new FileException(file, "its shape is (" + axes + "), but an axis must have from 1 to "
                    + NpyFormat.MOST_ENTRIES + " entries, and an array at most 2^59");
        }
        return new NpyHeader(file, Arrays.stream(lengths).mapToInt(axis -> (int) axis).toArray(), type, fortran,
                length);
    }

    /** Exactly this many bytes, to be read as little-endian. */
    static ByteBuffer bytes(InputStream in, int count) throws IOException {
        byte[] bytes = new byte[count];
        if (in.readNBytes(bytes, 0, count) < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    long entries() {
        return Arrays.stream(shape).asLongStream().reduce(1, (a, b) -> a * b);
    }

    /** Where a file in Fortran order has the entry at this row-major position. */
    long columnMajor(long position) {
        long rest = position;
        long place = 0;
        for (int k = shape.length - 1; k >= 0; k--) {
            place = place * shape[k] + rest % shape[k];
            rest /= shape[k];
        }
        return place;
    }

    /** The refusal of a file that goes on after its array. */
    FileException surplus() {
        return new FileException(file,
                "data follow its array of shape " + Arrays.toString(shape) + "; save one array to a file");
    }

    /** Parses NumPy's description of a type, such as {@code <f8}. */
    private static NumberType type(String file, String type) {
        if (type.matches("[<>|]?O\\d?")) {
            throw new FileException(file, "it holds pickled Python objects, which are never loaded; save a rectangular"
                    + " array, converted with astype(float)");
        } else if (!type.matches("[<>](f[248]|[iu][1248])|\\|[iub]1")) {
            throw new FileException(file, "its type is " + (type.equals("[") ? "a record" : Tokens.quote(type))
                    + ", not floats or integers; " + (type.equals("[") || type.matches(".c\\d+")
                            ? "save its fields, or its real and imaginary parts, as columns, with numpy.column_stack"
                            : "convert it with astype(float)"));
        }
        return new NumberType(type.charAt(1), type.charAt(2) - '0',
                type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    private static String field(String file, String header, String key, String value) {
        Matcher found = Pattern.compile("['\"]" + key + "['\"] *: *" + value).matcher(header);
        if (!found.find()) {
            throw new FileException(file, "its NPY header has no valid '" + key + "'");
        }
        return found.group(1);
    }
}
