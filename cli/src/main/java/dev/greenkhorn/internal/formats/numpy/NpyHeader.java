package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.FileException;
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
public record NpyHeader(String file, int[] shape, NpyType type, boolean fortran, int length) {
    public static final String MAGIC = "\223NUMPY";

    private static final int MOST_BYTES = 1 << 16;
    /** NumPy's own limit. */
    private static final int MOST_AXES = 64;
    /** Few enough that their bytes can be counted in a long. */
    private static final double MOST_ENTRIES = 0x1p59;

    /** Leaves the stream at the first entry. */
    public static NpyHeader read(String file, InputStream in) throws IOException {
        int version = bytes(in, MAGIC.length() + 2).get(MAGIC.length());
        if (version < 1 || version > 3) {
            throw new FileException(file, "NPY version " + version + " is not one of 1, 2 and 3");
        }
        int length = version == 1 ? Short.toUnsignedInt(bytes(in, 2).getShort()) : bytes(in, 4).getInt();
        if (length < 0 || length > MOST_BYTES) {
            throw new FileException(file, "its NPY header claims " + Integer.toUnsignedString(length) + " bytes");
        }
        String header = new String(bytes(in, length).array(), StandardCharsets.UTF_8);
        NpyType type = NpyType.of(file, field(file, header, "descr", "['\"]?(\\[|[^'\"]*)"));
        boolean fortran = field(file, header, "fortran_order", "(True|False)").equals("True");
        String axes = field(file, header, "shape", "\\(([\\d, L]*)\\)");
        double[] lengths = Pattern.compile("\\d+").matcher(axes).results()
                .mapToDouble(axis -> Double.parseDouble(axis.group())).toArray();
        if (lengths.length > MOST_AXES) {
            throw new FileException(file, "it has " + lengths.length + " axes, and at most " + MOST_AXES + " are read");
        } else if (Arrays.stream(lengths).anyMatch(axis -> axis < 1 || axis > Npy.MOST_ENTRIES)
                || Arrays.stream(lengths).reduce(1, (a, b) -> a * b) > MOST_ENTRIES) {
            throw new FileException(file, "its shape is (" + axes + "), but an axis must have from 1 to "
                    + Npy.MOST_ENTRIES + " entries, and an array at most 2^59");
        }
        return new NpyHeader(file, Arrays.stream(lengths).mapToInt(axis -> (int) axis).toArray(), type, fortran,
                MAGIC.length() + (version == 1 ? 4 : 6) + length);
    }

    /** Exactly this many bytes, to be read as little-endian. */
    static ByteBuffer bytes(InputStream in, int count) throws IOException {
        byte[] bytes = new byte[count];
        if (in.readNBytes(bytes, 0, count) < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Itself, unless the array is too large to have come from so many compressed bytes. */
    public NpyHeader within(long packed) {
        DecompressionLimit.check(file, entries(), packed);
        return this;
    }

    public long entries() {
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

    private static String field(String file, String header, String key, String value) {
        Matcher found = Pattern.compile("['\"]" + key + "['\"] *: *" + value).matcher(header);
        if (!found.find()) {
            throw new FileException(file, "its NPY header has no valid '" + key + "'");
        }
        return found.group(1);
    }
}
