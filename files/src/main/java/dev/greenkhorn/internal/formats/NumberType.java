package dev.greenkhorn.internal.formats;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The type of the numbers in a binary file.
 *
 * @param kind NumPy's letter: f for floats, i and u for signed and unsigned integers, b for booleans
 * @param size the bytes of an entry
 * @param order the order of those bytes
 */
public record NumberType(char kind, int size, ByteOrder order) {
    /** Fewer entries are read faster one by one than through a view of the buffer. */
    private static final int FEWEST_IN_BULK = 32;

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
    public void read(ByteBuffer bytes, int from, int count, double[] into, int at) {
        if (kind == 'f' && size == Double.BYTES && count >= FEWEST_IN_BULK) {
            bytes.slice(from * size, count * size).order(order).asDoubleBuffer().get(into, at, count);
            return;
        }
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
