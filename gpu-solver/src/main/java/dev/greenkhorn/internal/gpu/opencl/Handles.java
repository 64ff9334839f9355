package dev.greenkhorn.internal.gpu.opencl;

import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import java.util.function.LongToIntFunction;
import java.util.function.ToLongFunction;
import org.lwjgl.opencl.CL10;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** OpenCL objects that are released together, the newest first. It serves one thread at a time. */
public final class Handles implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Handles.class);
    private static final AtomicLong CREATED = new AtomicLong();
    private static final AtomicLong RELEASED = new AtomicLong();

    private final Deque<IntSupplier> releases = new ArrayDeque<>();

    Handles() {}

    /** How many buffers, kernels, queues, programs and contexts the drivers have made for this JVM. */
    public static long created() {
        return CREATED.get();
    }

    /** How many of them the drivers have taken back. */
    public static long released() {
        return RELEASED.get();
    }

    /** Makes an object, and keeps the call that releases it. */
    long create(String purpose, ToLongFunction<IntBuffer> create, LongToIntFunction release) {
        long handle = Status.create(purpose, create);
        CREATED.incrementAndGet();
        releases.push(() -> release.applyAsInt(handle));
        return handle;
    }

    /** A failure to release is only logged: it must cost neither a finished solve nor the other objects. */
    @Override
    public void close() {
        while (!releases.isEmpty()) {
            int status = releases.pop().getAsInt();
            if (status == CL10.CL_SUCCESS) {
                RELEASED.incrementAndGet();
            } else {
                LOG.warn("OpenCL could not release an object (error {})", status);
            }
        }
    }
}
