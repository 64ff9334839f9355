package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Variant;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import org.lwjgl.BufferUtils;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.MemoryStack;

/** One solve's queue, buffers and kernels. A run is two writes, its launches, and one read, which alone waits. */
final class OpenClProgram implements Program {
    private static final int STAGING = 1 << 16;
    /** The sum kernel's argument that follows its buffers. */
    private static final int LAUNCH = 4;

    private final Handles handles = new Handles();
    private final Runnable onFault;
    private final int bytes;
    private final IntBuffer planView;
    private final ByteBuffer inputView;
    private final ByteBuffer outputView;
    private final ByteBuffer staging;
    private final long queue;
    private final long plan;
    private final long data;
    private final long input;
    private final long output;
    private final long sum;
    private final long fold;
    private final int groupSize;

    OpenClProgram(OpenClContext build, Variant variant, Sizes sizes, Runnable onFault) {
        this.onFault = onFault;
        bytes = variant.bytes();
        try {
            planView = BufferUtils.createIntBuffer(sizes.plan());
            inputView = BufferUtils.createByteBuffer(bytes * sizes.input());
            outputView = BufferUtils.createByteBuffer(bytes * sizes.output());
            staging = BufferUtils.createByteBuffer(bytes * Math.min(STAGING, sizes.data()));
        } catch (OutOfMemoryError e) {
            throw Status.failure(CL10.CL_OUT_OF_HOST_MEMORY, "set aside the host's copies of its buffers");
        }
        try {
            queue = build.queue(handles);
            plan = build.buffer(handles, CL10.CL_MEM_READ_ONLY, (long) Integer.BYTES * sizes.plan());
            data = build.buffer(handles, CL10.CL_MEM_READ_ONLY, (long) bytes * sizes.data());
            input = build.buffer(handles, CL10.CL_MEM_READ_ONLY, inputView.capacity());
            output = build.buffer(handles, CL10.CL_MEM_WRITE_ONLY, outputView.capacity());
            long partials = build.buffer(handles, CL10.CL_MEM_READ_WRITE, (long) bytes * sizes.partials());
            String source = KernelSource.text(variant);
            sum = bind(build.kernel(handles, source, "sum_tiles"), plan, data, input, partials);
            fold = bind(build.kernel(handles, source, "fold_rows"), plan, data, partials, output);
            groupSize = (int) Math.min(build.groupSize(sum), build.groupSize(fold));
        } catch (RuntimeException | Error e) {
            handles.close();
            throw e;
        }
    }

    @Override
    public int groupSize() {
        return groupSize;
    }

    @Override
    public boolean rigid() {
        return false;
    }

    @Override
    public void store(int at, double[] values, int count) {
        for (int done = 0; done < count; done += STAGING) {
            int length = Math.min(STAGING, count - done);
            staging.clear().limit(length * bytes);
            if (bytes == Double.BYTES) {
                staging.asDoubleBuffer().put(values, done, length);
            } else {
                for (int i = 0; i < length; i++) {
                    staging.putFloat(i * bytes, (float) values[done + i]);
                }
            }
            long offset = ((long) at + done) * bytes;
            check(CL10.clEnqueueWriteBuffer(queue, data, true, offset, staging, null, null), "store the problem");
        }
    }

    @Override
    public IntBuffer plan() {
        return planView;
    }

    @Override
    public ByteBuffer input() {
        return inputView;
    }

    @Override
    public ByteBuffer output() {
        return outputView;
    }

    @Override
    public void run(int group, int launches, int sumGroups, int foldGroups) {
        try {
            check(CL10.clEnqueueWriteBuffer(queue, plan, false, 0, planView, null, null), "send a step");
            check(CL10.clEnqueueWriteBuffer(queue, input, false, 0, inputView, null, null), "send a step");
            for (int launch = 0; launch < launches; launch++) {
                check(CL10.clSetKernelArg1i(sum, LAUNCH, launch), "number a launch");
                launch(sum, group, sumGroups);
                // Launches that a driver submits as one batch would count as one to a watchdog.
                check(CL10.clFlush(queue), "submit a launch");
            }
            launch(fold, group, foldGroups);
            check(CL10.clEnqueueReadBuffer(queue, output, true, 0, outputView, null, null), "run its kernels");
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public void close() {
        handles.close();
    }

    private static long bind(long kernel, long... buffers) {
        for (int i = 0; i < buffers.length; i++) {
            Status.check(CL10.clSetKernelArg1p(kernel, i, buffers[i]), "give a kernel its buffers");
        }
        return kernel;
    }

    private void launch(long kernel, int group, int groups) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            check(CL10.clEnqueueNDRangeKernel(queue, kernel, 1, null, stack.pointers((long) groups * group),
                    stack.pointers(group), null, null), "launch a kernel");
        }
    }

    private void check(int status, String purpose) {
        if (status != CL10.CL_SUCCESS) {
            // A write that is still queued reads the host's buffers, which are about to be dropped.
            CL10.clFinish(queue);
            onFault.run();
            throw Status.failure(status, purpose);
        }
    }
}
