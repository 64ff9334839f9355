package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Method;
import uk.ac.manchester.tornado.api.common.Access;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/**
 * A device's buffers, from TornadoVM's own pool, and copies of their parts on the queue that runs the kernels. A task
 * graph's own transfers would send whole arrays, and would need a twin of each on the host. Only {@link TornadoThread}
 * may use it.
 */
final class DeviceMemory {
    /** A failed allocation gives 0, or under PTX its error code, as the buffer. No address is this low. */
    private static final long LOWEST_ADDRESS = 4096;
    /** The plan, the buffer, the offset in it, the bytes, the host's address, the offset from it, and the events. */
    private static final Class<?>[] COPY =
            {long.class, long.class, long.class, long.class, long.class, long.class, int[].class};
    /** Under PTX a buffer is an address, and takes no offset. */
    private static final Class<?>[] COPY_AT_ADDRESS =
            {long.class, long.class, long.class, long.class, long.class, int[].class};

    private final long plan;
    private final Object context;
    private final Object pool;
    private final boolean addressed;
    private final Method write;
    private final Method read;

    DeviceMemory(TornadoDevice device, long plan) {
        this.plan = plan;
        context = device.getDeviceContext();
        pool = Internals.call(context, Internals.method(context, "getBufferProvider"));
        addressed = device.getTornadoVMBackend() == TornadoVMBackendType.PTX;
        write = Internals.method(context, "enqueueWriteBuffer", addressed ? COPY_AT_ADDRESS : COPY);
        read = Internals.method(context, "readBuffer", addressed ? COPY_AT_ADDRESS : COPY);
    }

    /** A buffer that a kernel can take for an array of this many bytes. */
    long allocate(long bytes) {
        Method allocate = Internals.method(pool, "getOrAllocateBufferWithSize", long.class, Access.class);
        long buffer = (long) Internals.call(pool, allocate, TornadoNativeArray.ARRAY_HEADER + bytes, Access.READ_WRITE);
        if (Long.compareUnsigned(buffer, LOWEST_ADDRESS) < 0) {
            free(buffer);
            throw new DeviceUnavailableException("the device has no room for a buffer of " + bytes
                    + " bytes; close other programs that use it, or use the CPU");
        }
        return buffer;
    }

    /** Gives a buffer back to the driver. */
    void free(long buffer) {
        Internals.call(pool, Internals.method(pool, "markBufferReleased", long.class, Access.class), buffer,
                Access.READ_WRITE);
        Internals.call(pool, Internals.method(pool, "deallocate", Access.class), Access.READ_WRITE);
    }

    /** Queues a copy to the array's bytes from {@code at} on. The source must stay as it is until a wait. */
    void write(long buffer, long at, MemorySegment source) {
        copy(write, buffer, at, source);
    }

    /** Waits for the queue, and copies the other way. */
    void read(long buffer, long at, MemorySegment target) {
        copy(read, buffer, at, target);
    }

    private void copy(Method method, long buffer, long at, MemorySegment host) {
        long offset = TornadoNativeArray.ARRAY_HEADER + at;
        if (addressed) {
            Internals.call(context, method, plan, buffer + offset, host.byteSize(), host.address(), 0L, null);
        } else {
            Internals.call(context, method, plan, buffer, offset, host.byteSize(), host.address(), 0L, null);
        }
    }
}
