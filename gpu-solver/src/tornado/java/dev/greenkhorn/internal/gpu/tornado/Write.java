package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.kernel.Buffer;
import java.lang.foreign.MemorySegment;

/**
 * Values that are on their way to a buffer.
 *
 * @param at the first element to write
 * @param values ints for the command buffer, and doubles for the others
 */
record Write(Buffer buffer, int at, MemorySegment values) {
    boolean ofInts() {
        return buffer == Buffer.COMMAND;
    }

    int count() {
        return (int) (values.byteSize() / width());
    }

    /** What is left once the first {@code done} values have gone. */
    Write after(int done) {
        return new Write(buffer, at + done, values.asSlice(done * width()));
    }

    private long width() {
        return ofInts() ? Integer.BYTES : Double.BYTES;
    }
}
