package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.Traffic;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.TrafficMeter;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.lwjgl.BufferUtils;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.MemoryStack;

/**
 * One solve's queue, buffers and kernels. Writes and launches are only queued. A write is copied to a staging area
 * first, which is reused once a read, or a full staging area, has waited for the queue.
 */
final class OpenClProgram implements Program {
    /** A kernel with its buffers bound, and its largest work-group. */
    private record Bound(long kernel, int groupSize) {}

    private static final int MOST_STAGED_BYTES = 1 << 22;

    private final Handles handles = new Handles();
    private final OpenClContext context;
    private final Variant variant;
    private final Runnable onFault;
    private final ByteBuffer staging;
    private final long queue;
    private final Map<Buffer, Long> buffers = new EnumMap<>(Buffer.class);
    private final Map<Kernel, Bound> kernels = new EnumMap<>(Kernel.class);
    private int staged;
    private final TrafficMeter meter = new TrafficMeter();

    OpenClProgram(OpenClContext context, Variant variant, Sizes sizes, Runnable onFault) {
        this.context = context;
        this.variant = variant;
        this.onFault = onFault;
        try {
            staging = BufferUtils.createByteBuffer(
                    (int) Math.min(MOST_STAGED_BYTES, (long) Double.BYTES * (sizes.state() + (long) sizes.costs())));
        } catch (OutOfMemoryError e) {
            throw Status.failure(CL10.CL_OUT_OF_HOST_MEMORY, "set aside memory for its transfers");
        }
        try {
            queue = meter.compiling(() -> context.queue(handles));
            for (Buffer buffer : Buffer.values()) {
                buffers.put(buffer,
                        context.buffer(handles, CL10.CL_MEM_READ_WRITE, (long) bytes(buffer) * sizes.of(buffer)));
            }
        } catch (RuntimeException | Error e) {
            handles.close();
            throw e;
        }
    }

    @Override
    public int groupSize(Kernel kernel) {
        return bound(kernel).groupSize();
    }

    @Override
    public void write(int at, int[] values, int count) {
        write(Buffer.COMMAND, at, count, (piece, from, length) -> piece.asIntBuffer().put(values, from, length));
    }

    @Override
    public void write(Buffer buffer, int at, double[] values, int count) {
        write(buffer, at, count, (piece, from, length) -> {
            if (variant.real() == Real.DOUBLE) {
                piece.asDoubleBuffer().put(values, from, length);
            }
            for (int i = 0; variant.real() == Real.FLOAT && i < length; i++) {
                piece.putFloat(i * Float.BYTES, (float) values[from + i]);
            }
        });
    }

    @Override
    public void launch(Kernel kernel, int groups, int groupSize) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            check(CL10.clEnqueueNDRangeKernel(queue, bound(kernel).kernel(), 1, null,
                    stack.pointers((long) groups * groupSize), stack.pointers(groupSize), null, null),
                    "launch a kernel");
        }
        // Launches that a driver submits as one batch would count as one to a watchdog.
        check(CL10.clFlush(queue), "submit a launch");
        meter.count(new Traffic(1, 0, 0, 0));
    }

    @Override
    public void read(Buffer buffer, int at, double[] into, int count) {
        int bytes = bytes(buffer);
        for (int done = 0; done < count; done += staging.capacity() / bytes) {
            int length = Math.min(staging.capacity() / bytes, count - done);
            // The queue is in order, so the writes that were staged here are over before this read starts.
            ByteBuffer piece = piece(0, length * bytes);
            long offset = ((long) at + done) * bytes;
            check(meter.waiting(() -> CL10.clEnqueueReadBuffer(queue, handle(buffer), true, offset, piece, null, null)),
                    "run its kernels");
            staged = 0;
            meter.count(new Traffic(0, 1, 0, piece.capacity()));
            for (int i = 0; i < length; i++) {
                into[done + i] = bytes == Float.BYTES ? piece.getFloat(i * bytes) : piece.getDouble(i * bytes);
            }
        }
    }

    @Override
    public TimedTraffic traffic() {
        return meter.total();
    }

    @Override
    public void close() {
        try (handles) {
            if (!buffers.isEmpty()) {
                // A write that is still queued reads the staging area, which is about to be dropped.
                CL10.clFinish(queue);
                buffers.clear();
            }
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** Fills a piece of the staging area with some of the values to write. */
    private interface Filler {
        void fill(ByteBuffer piece, int from, int length);
    }

    private void write(Buffer buffer, int at, int count, Filler filler) {
        int bytes = bytes(buffer);
        for (int done = 0; done < count; done += staging.capacity() / bytes) {
            int length = Math.min(staging.capacity() / bytes, count - done);
            if (staged + length * bytes > staging.capacity()) {
                check(meter.waiting(() -> CL10.clFinish(queue)), "run its kernels");
                staged = 0;
                meter.count(new Traffic(0, 1, 0, 0));
            }
            ByteBuffer piece = piece(staged, length * bytes);
            filler.fill(piece, done, length);
            check(CL10.clEnqueueWriteBuffer(queue, handle(buffer), false, ((long) at + done) * bytes, piece, null,
                    null),
                    "send the problem");
            staged += (piece.capacity() + Double.BYTES - 1) / Double.BYTES * Double.BYTES;
            meter.count(new Traffic(0, 0, piece.capacity(), 0));
        }
    }

    private ByteBuffer piece(int from, int bytes) {
        return staging.slice(from, bytes).order(ByteOrder.nativeOrder());
    }

    private int bytes(Buffer buffer) {
        return buffer == Buffer.COMMAND ? Integer.BYTES : variant.real().bytes();
    }

    private long handle(Buffer buffer) {
        return Objects.requireNonNull(buffers.get(buffer));
    }

    private Bound bound(Kernel kernel) {
        return kernels.computeIfAbsent(kernel, wanted -> {
            long handle = meter.compiling(
                    () -> context.kernel(handles, wanted.openClSource(variant), wanted.function()));
            int argument = 0;
            for (long memory : buffers.values()) {
                Status.check(CL10.clSetKernelArg1p(handle, argument++, memory), "give a kernel its buffers");
            }
            return new Bound(handle, (int) context.groupSize(handle));
        });
    }

    private void check(int status, String purpose) {
        if (status != CL10.CL_SUCCESS) {
            onFault.run();
            throw Status.failure(status, purpose);
        }
    }
}
