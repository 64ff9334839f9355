package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.table.Cells;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The type of an NPY array's entries.
 *
 * @param kind NumPy's letter: f for floats, i and u for signed and unsigned integers, b for booleans
 * @param size the bytes of an entry
 * @param order the order of those bytes
 */
public record NpyType(char kind, int size, ByteOrder order) {
    /** Takes NumPy's description, such as {@code <f8}. */
    static NpyType of(String file, String type) {
        if (type.matches("[<>|]?O\\d?")) {
            throw new FileException(file, "it holds pickled Python objects, which are never loaded; save a rectangular"
                    + " array, converted with astype(float)");
        } else if (!type.matches("[<>](f[248]|[iu][1248])|\\|[iub]1")) {
            throw new FileException(file, "its type is " + (type.equals("[") ? "a record" : Cells.quote(type))
                    + ", not floats or integers; convert it with astype(float)");
        }
        return new NpyType(type.charAt(1), type.charAt(2) - '0',
                type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    /** An entry of a buffer that has this type's order. The buffer's position stays, so threads may share it. */
    public double get(ByteBuffer bytes, int entry) {
        int at = entry * size;
        if (kind == 'f') {
            return size == 8 ? bytes.getDouble(at) : size == 4 ? bytes.getFloat(at) : half(bytes.getShort(at));
        }
        double value = switch (size) {
            case 1 -> bytes.get(at);
            case 2 -> bytes.getShort(at);
            case 4 -> bytes.getInt(at);
            default -> (double) bytes.getLong(at);
        };
        return value < 0 && kind != 'i' ? value + Math.scalb(1.0, 8 * size) : value;
    }

    /** Copies {@code count} adjacent entries, from entry {@code from}, to {@code into[at…]}. */
    void read(ByteBuffer bytes, int from, int count, double[] into, int at) {
        for (int i = 0; i < count; i++) {
            into[at + i] = get(bytes, from + i);
        }
    }

    private static double half(short bits) {
        int exponent = (bits >> 10) & 31;
        double fraction = bits & 1023;
        double magnitude = switch (exponent) {
            case 0 -> Math.scalb(fraction, -24);
            case 31 -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
            default -> Math.scalb(1024 + fraction, exponent - 25);
        };
        return bits < 0 ? -magnitude : magnitude;
    }
}
