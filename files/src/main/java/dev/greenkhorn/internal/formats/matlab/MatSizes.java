package dev.greenkhorn.internal.formats.matlab;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Checks that the sizes within a MAT variable are true. The library makes its arrays by those sizes before it reads
 * what they hold, so this walks through the variable first, and keeps nothing.
 */
final class MatSizes {
    static final int TAG_BYTES = 8;

    private static final int MATRIX = 14;
    private static final int CELL = 1;
    private static final int STRUCTURE = 2;
    private static final int OBJECT = 3;
    private static final int OPAQUE = 17;
    /** A matrix starts with its flags, its dimensions and its name. */
    private static final int HEAD_PARTS = 3;
    /** No more than this is kept of a part, which is enough for 64 dimensions. */
    private static final int KEPT_BYTES = 256;

    private final InputStream in;
    private final ByteOrder order;

    MatSizes(InputStream in, ByteOrder order) {
        this.in = in;
        this.order = order;
    }

    /**
     * Walks through the variable that starts the stream, or without {@code whole} through what listing it reads.
     *
     * @return the bytes that were walked through
     * @throws IOException if a size is false
     */
    long check(boolean whole) throws IOException {
        return matrix(Integer.toUnsignedLong(take(TAG_BYTES).getInt(Integer.BYTES)), whole);
    }

    private long matrix(long length, boolean whole) throws IOException {
        int kind = 0;
        double elements = 1;
        long nameLength = 0;
        long fields = 1;
        long members = 0;
        long used = 0;
        for (int part = 0; used < length; part++) {
            if (part == HEAD_PARTS && !whole && kind != OPAQUE) {
                return used;
            }
            ByteBuffer tag = take(TAG_BYTES);
            // A part of up to four bytes has its size beside its type, and its data within the tag.
            boolean small = tag.getInt(0) >>> Short.SIZE != 0;
            long size = small ? tag.getInt(0) >>> Short.SIZE : Integer.toUnsignedLong(tag.getInt(Integer.BYTES));
            long padded = small ? 0 : (size + TAG_BYTES - 1) / TAG_BYTES * TAG_BYTES;
            used += TAG_BYTES + padded;
            if (used - padded + (small ? 0 : size) > length) {
                throw new EOFException();
            } else if (tag.getInt(0) == MATRIX) {
                matrix(size, true);
                members++;
                continue;
            }
            ByteBuffer data = small ? tag.position(Integer.BYTES) : take((int) Math.min(padded, KEPT_BYTES));
            in.skipNBytes(Math.max(0, padded - KEPT_BYTES));
            int count = (int) Math.min(size, data.remaining()) / Integer.BYTES;
            int[] numbers = IntStream.range(0, count).map(i -> data.getInt()).toArray();
            int namesAt = kind == STRUCTURE ? HEAD_PARTS + 1 : kind == OBJECT ? HEAD_PARTS + 2 : -1;
            if (part == 0 && count > 0) {
                kind = numbers[0] & 0xFF;
            } else if (part == 1) {
                elements = Arrays.stream(numbers).mapToDouble(Integer::toUnsignedLong).reduce(1, (a, b) -> a * b);
            } else if (part == namesAt - 1 && count > 0) {
                nameLength = numbers[0];
            } else if (part == namesAt) {
                fields = nameLength <= 0 ? 0 : size / nameLength;
            }
        }
        if (kind >= CELL && kind <= OBJECT && elements * fields > members) {
            throw new EOFException();
        }
        return used;
    }

    private ByteBuffer take(int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes).order(order);
    }
}
