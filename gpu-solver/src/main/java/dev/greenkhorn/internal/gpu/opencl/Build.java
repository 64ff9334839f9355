package dev.greenkhorn.internal.gpu.opencl;

import java.nio.ByteBuffer;
import java.util.List;
import org.lwjgl.PointerBuffer;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.MemoryUtil;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A context on one device, and a source compiled in it. OpenCL keeps both for as long as a solve's objects do. */
final class Build implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Build.class);
    /** No relaxed maths, which would reorder the differences that keep the digits; and no warnings on the console. */
    private static final String OPTIONS = "-w";
    private static final int LONGEST_CAUSE = 300;

    private final Handles handles = new Handles();
    private final long device;
    private final long context;
    private final long program;

    Build(long platform, long device, String source) {
        this.device = device;
        try (MemoryStack stack = MemoryStack.stackPush()) {
            PointerBuffer properties = stack.pointers(CL10.CL_CONTEXT_PLATFORM, platform, 0);
            context = handles.create("open the device",
                    status -> CL10.clCreateContext(properties, device, null, 0, status), CL10::clReleaseContext);
            program = compile(source);
        } catch (RuntimeException | Error e) {
            handles.close();
            throw e;
        }
    }

    /** An in-order queue. */
    long queue(Handles owner) {
        return owner.create("open a queue",
                status -> CL10.clCreateCommandQueue(context, device, 0, status), CL10::clReleaseCommandQueue);
    }

    /** A buffer with one of OpenCL's {@code CL_MEM} kinds of access. */
    long buffer(Handles owner, long access, long bytes) {
        return owner.create("set aside " + bytes + " bytes",
                status -> CL10.clCreateBuffer(context, access, bytes, status), CL10::clReleaseMemObject);
    }

    /** A kernel for one solve alone, since it holds its arguments. */
    long kernel(Handles owner, String name) {
        return owner.create("load the kernel " + name,
                status -> CL10.clCreateKernel(program, name, status), CL10::clReleaseKernel);
    }

    /** The largest work-group that all these kernels can run. Their registers may put it below the device's. */
    long groupSize(List<String> kernels) {
        try (Handles scratch = new Handles()) {
            long least = Integer.MAX_VALUE;
            for (String name : kernels) {
                long kernel = kernel(scratch, name);
                Query info = (key, value, size) -> CL10.clGetKernelWorkGroupInfo(kernel, device, key, value, size);
                least = Math.min(least, info.number(CL10.CL_KERNEL_WORK_GROUP_SIZE));
            }
            return least;
        }
    }

    @Override
    public void close() {
        handles.close();
    }

    private long compile(String source) {
        // LWJGL's overload for a string would copy it to a stack of 64 KiB.
        ByteBuffer text = MemoryUtil.memUTF8(source);
        long made;
        try (MemoryStack stack = MemoryStack.stackPush()) {
            PointerBuffer texts = stack.pointers(text);
            made = handles.create("read its kernels",
                    status -> CL10.clCreateProgramWithSource(context, texts, null, status), CL10::clReleaseProgram);
        } finally {
            MemoryUtil.memFree(text);
        }
        int status = CL10.clBuildProgram(made, device, OPTIONS, null, 0);
        if (status != CL10.CL_SUCCESS) {
            Query info = (key, value, size) -> CL10.clGetProgramBuildInfo(made, device, key, value, size);
            String log = info.text(CL10.CL_PROGRAM_BUILD_LOG);
            LOG.debug("The OpenCL compiler said:\n{}", log);
            String line = log.lines().filter(said -> said.contains("error")).findFirst()
                    .orElse(log.lines().findFirst().orElse("no reason was given"));
            throw Status.failure(status,
                    "compile its kernels: " + line.substring(0, Math.min(line.length(), LONGEST_CAUSE)));
        }
        return made;
    }
}
