package dev.greenkhorn.internal.gpu.tornado;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/**
 * Writes to a file descriptor that the process inherited. TornadoVM prints its errors on standard output, so the
 * launcher hands the command line another descriptor for its result. Opening {@code /dev/fd/3} would not do: on Linux
 * that fails for a socket, and does not share a file's position.
 */
public final class DescriptorStream extends OutputStream {
    private final MethodHandle write = Linker.nativeLinker().downcallHandle(
            Linker.nativeLinker().defaultLookup().findOrThrow("write"), FunctionDescriptor.of(
                    ValueLayout.JAVA_LONG, ValueLayout.JAVA_INT, ValueLayout.ADDRESS, ValueLayout.JAVA_LONG));
    private final int descriptor;

    /** The descriptor must be open for writing. */
    public DescriptorStream(int descriptor) {
        this.descriptor = descriptor;
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int count) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment rest = arena.allocate(count).copyFrom(MemorySegment.ofArray(bytes).asSlice(from, count));
            while (rest.byteSize() > 0) {
                rest = rest.asSlice(writeSome(rest));
            }
        }
    }

    private long writeSome(MemorySegment bytes) throws IOException {
        long written;
        try {
            written = (long) write.invokeExact(descriptor, bytes, bytes.byteSize());
        } catch (Throwable e) {
            throw new IOException(e);
        }
        if (written < 0) {
            throw new IOException("file descriptor " + descriptor + " could not be written");
        }
        return written;
    }
}
