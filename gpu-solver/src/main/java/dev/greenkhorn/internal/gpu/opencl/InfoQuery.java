package dev.greenkhorn.internal.gpu.opencl;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;
import org.lwjgl.BufferUtils;
import org.lwjgl.PointerBuffer;

/** One of OpenCL's {@code clGet…Info} calls, for one object. */
@FunctionalInterface
interface InfoQuery {
    /** Writes a property to {@code value} or its length to {@code size}, and returns the status. */
    int ask(int property, @Nullable ByteBuffer value, @Nullable PointerBuffer size);

    /** A property that is a string. */
    default String text(int property) {
        return StandardCharsets.UTF_8.decode(bytes(property)).toString().replace("\0", "").strip();
    }

    /** A property that is an unsigned number of 32 or 64 bits, or the first of an array of sizes. */
    default long number(int property) {
        ByteBuffer value = bytes(property);
        return value.capacity() == Integer.BYTES ? Integer.toUnsignedLong(value.getInt(0)) : value.getLong(0);
    }

    private ByteBuffer bytes(int property) {
        PointerBuffer size = BufferUtils.createPointerBuffer(1);
        Status.check(ask(property, null, size), "describe a device");
        ByteBuffer value = BufferUtils.createByteBuffer((int) Math.max(Integer.BYTES, size.get(0)));
        Status.check(ask(property, value, null), "describe a device");
        return value;
    }
}
