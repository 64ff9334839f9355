package dev.greenkhorn.internal.formats;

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
 * An array in NumPy's format, versions 1 to 3.
 *
 * @param shape the length of each axis
 * @param values the entries in row-major order
 */
record Npy(int[] shape, double[] values) {
    static final String MAGIC = "\223NUMPY";

    private static final int MOST_HEADER_BYTES = 1 << 16;
    private static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;
    private static final int CHUNK = 1 << 16;

    static Npy read(String file, InputStream in) throws IOException {
        int version = bytes(in, MAGIC.length() + 2).get(MAGIC.length());
        if (version < 1 || version > 3) {
            throw new FileException(file, "NPY version " + version + " is not one of 1, 2 and 3");
        }
        int length = version == 1 ? Short.toUnsignedInt(bytes(in, 2).getShort()) : bytes(in, 4).getInt();
        if (length < 0 || length > MOST_HEADER_BYTES) {
            throw new FileException(file, "its NPY header claims " + Integer.toUnsignedString(length) + " bytes");
        }
        String header = new String(bytes(in, length).array(), StandardCharsets.UTF_8);
        String type = field(file, header, "descr", "['\"]?(\\[|[^'\"]*)");
        if (!type.matches("[<>](f[248]|[iu][1248])|\\|[iub]1")) {
            throw new FileException(file, "its type is " + (type.equals("[") ? "a record" : Cells.quote(type))
                    + ", not floats or integers; convert it with astype(float)");
        }
        boolean fortran = field(file, header, "fortran_order", "(True|False)").equals("True");
        String axes = field(file, header, "shape", "\\(([\\d, L]*)\\)");
        double[] lengths = Pattern.compile("\\d+").matcher(axes).results()
                .mapToDouble(axis -> Double.parseDouble(axis.group())).toArray();
        double entries = Arrays.stream(lengths).reduce(1, (a, b) -> a * b);
        if (!(entries >= 1 && entries <= MOST_ENTRIES)) {
            throw new FileException(file, "its shape is (" + axes + "), but an array must have from 1 to "
                    + MOST_ENTRIES + " entries");
        }
        int[] shape = Arrays.stream(lengths).mapToInt(axis -> (int) axis).toArray();
        double[] values = values(in, type, (int) entries);
        if (in.read() >= 0) {
            throw new FileException(file, "data follow its array of shape (" + axes + "); save one array to a file");
        }
        return new Npy(shape, fortran ? rowMajor(shape, values) : values);
    }

    /** Refuses the first entry that the quantity does not allow. */
    void check(String file, Quantity quantity) {
        for (int i = 0; i < values.length; i++) {
            if (!quantity.allows(values[i])) {
                int[] index = new int[shape.length];
                int rest = i;
                for (int k = shape.length - 1; k >= 0; k--) {
                    index[k] = rest % shape[k];
                    rest /= shape[k];
                }
                throw quantity.refusal(file + ", index " + Arrays.toString(index), values[i]);
            }
        }
    }

    private static String field(String file, String header, String key, String value) {
        Matcher found = Pattern.compile("['\"]" + key + "['\"] *: *" + value).matcher(header);
        if (!found.find()) {
            throw new FileException(file, "its NPY header has no valid '" + key + "'");
        }
        return found.group(1);
    }

    private static ByteBuffer bytes(InputStream in, int count) throws IOException {
        byte[] bytes = new byte[count];
        if (in.readNBytes(bytes, 0, count) < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** The array grows with the data that really arrive, so a false header costs no memory. */
    private static double[] values(InputStream in, String type, int entries) throws IOException {
        char kind = type.charAt(1);
        int size = type.charAt(2) - '0';
        double[] values = new double[0];
        int done = 0;
        while (done < entries) {
            int count = Math.min(CHUNK, entries - done);
            ByteBuffer chunk = bytes(in, count * size)
                    .order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            if (done + count > values.length) {
                values = Arrays.copyOf(values, 16L * (done + count) >= entries ? entries : 2 * (done + count));
            }
            for (int i = 0; i < count; i++) {
                values[done++] = kind == 'f' ? nextFloat(chunk, size) : nextInteger(chunk, size, kind == 'i');
            }
        }
        return values;
    }

    private static double nextFloat(ByteBuffer chunk, int size) {
        if (size > 2) {
            return size == 8 ? chunk.getDouble() : chunk.getFloat();
        }
        short half = chunk.getShort();
        int exponent = (half >> 10) & 31;
        double fraction = half & 1023;
        double magnitude = switch (exponent) {
            case 0 -> Math.scalb(fraction, -24);
            case 31 -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
            default -> Math.scalb(1024 + fraction, exponent - 25);
        };
        return half < 0 ? -magnitude : magnitude;
    }

    private static double nextInteger(ByteBuffer chunk, int size, boolean signed) {
        double value = switch (size) {
            case 1 -> chunk.get();
            case 2 -> chunk.getShort();
            case 4 -> chunk.getInt();
            default -> (double) chunk.getLong();
        };
        return value < 0 && !signed ? value + Math.scalb(1.0, 8 * size) : value;
    }

    private static double[] rowMajor(int[] shape, double[] columnMajor) {
        double[] values = new double[columnMajor.length];
        for (int i = 0; i < values.length; i++) {
            int rest = i;
            int position = 0;
            for (int length : shape) {
                position = position * length + rest % length;
                rest /= length;
            }
            values[position] = columnMajor[i];
        }
        return values;
    }
}
