package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.List;
import org.lwjgl.BufferUtils;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.MemoryStack;

/** One solve's queue, buffers and kernels. A round is two writes, two launches, and one read, which alone waits. */
final class OpenClProgram implements Program {
    static final List<String> KERNELS = List.of("sum_tiles", "finish_rows");

    private static final int STAGING = 1 << 16;

    private final Handles handles = new Handles();
    private final Runnable onFault;
    private final int group;
    private final IntBuffer planView;
    private final DoubleBuffer stateView;
    private final DoubleBuffer staging;
    private final long queue;
    private final long plan;
    private final long data;
    private final long state;
    private final long sum;
    private final long finish;

    OpenClProgram(Build build, Sizes sizes, Runnable onFault) {
        this.onFault = onFault;
        group = sizes.group();
        planView = BufferUtils.createIntBuffer(sizes.plan());
        stateView = BufferUtils.createDoubleBuffer(sizes.state());
        staging = BufferUtils.createDoubleBuffer(Math.min(STAGING, sizes.data()));
        try {
            queue = build.queue(handles);
            plan = build.buffer(handles, CL10.CL_MEM_READ_ONLY, (long) Integer.BYTES * sizes.plan());
            data = build.buffer(handles, CL10.CL_MEM_READ_ONLY, (long) Double.BYTES * sizes.data());
            state = build.buffer(handles, CL10.CL_MEM_READ_WRITE, (long) Double.BYTES * sizes.state());
            long partials = build.buffer(handles, CL10.CL_MEM_READ_WRITE, (long) Double.BYTES * sizes.partials());
            sum = bind(build.kernel(handles, KERNELS.get(0)), plan, data, state, partials);
            finish = bind(build.kernel(handles, KERNELS.get(1)), plan, data, state, partials);
        } catch (RuntimeException | Error e) {
            handles.close();
            throw e;
        }
    }

    @Override
    public void store(int at, double[] values, int count) {
        for (int done = 0; done < count; done += STAGING) {
            staging.clear().put(values, done, Math.min(STAGING, count - done)).flip();
            long offset = ((long) at + done) * Double.BYTES;
            check(CL10.clEnqueueWriteBuffer(queue, data, true, offset, staging, null, null), "store the problem");
        }
    }

    @Override
    public IntBuffer plan() {
        return planView;
    }

    @Override
    public DoubleBuffer state() {
        return stateView;
    }

    @Override
    public void run(int sumGroups, int finishGroups) {
        try {
            check(CL10.clEnqueueWriteBuffer(queue, plan, false, 0, planView, null, null), "send a step");
            check(CL10.clEnqueueWriteBuffer(queue, state, false, 0, stateView, null, null), "send a step");
            launch(sum, sumGroups);
            launch(finish, finishGroups);
            check(CL10.clEnqueueReadBuffer(queue, state, true, 0, stateView, null, null), "run its kernels");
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

    private void launch(long kernel, int groups) {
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
