package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.DeviceUnavailableException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.lwjgl.PointerBuffer;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.MemoryUtil;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A context on one device, and the variants compiled in it. OpenCL keeps each while a solve's objects need it. */
final class OpenClContext implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OpenClContext.class);
    /** No relaxed maths, which would reorder the differences that keep the digits; and no warnings on the console. */
    private static final String OPTIONS = "-w";
    private static final int LONGEST_CAUSE = 300;
    private static final int KEPT_VARIANTS = 64;
    /** LLVM deletes its temporary files on a signal that the JVM takes in normal work, which fails a sound build. */
    static final int BUILD_ATTEMPTS = 3;

    private record Compiled(long program, Handles owner) {}

    private final Handles handles = new Handles();
    private final long device;
    private final long context;
    /** By source, the oldest first. */
    private final Map<String, Compiled> variants = new LinkedHashMap<>();
    private final AtomicLong compilations;
    private boolean closed;

    /** It adds each compilation to the counter. */
    OpenClContext(long platform, long device, AtomicLong compilations) {
        this.device = device;
        this.compilations = compilations;
        try (MemoryStack stack = MemoryStack.stackPush()) {
            PointerBuffer properties = stack.pointers(CL10.CL_CONTEXT_PLATFORM, platform, 0);
            context = handles.create("open the device",
                    status -> CL10.clCreateContext(properties, device, null, 0, status), CL10::clReleaseContext);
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

    /** A kernel for one solve alone, since it holds its arguments. The source is compiled only if it is new. */
    synchronized long kernel(Handles owner, String source, String name) {
        if (closed) {
            throw Status.failure(CL10.CL_OUT_OF_RESOURCES, "load the kernel " + name);
        }
        long program = program(source);
        return owner.create("load the kernel " + name,
                status -> CL10.clCreateKernel(program, name, status), CL10::clReleaseKernel);
    }

    /** The largest work-group that a kernel can run. Its registers may put that below the device's. */
    long groupSize(long kernel) {
        InfoQuery info = (key, value, size) -> CL10.clGetKernelWorkGroupInfo(kernel, device, key, value, size);
        return info.number(CL10.CL_KERNEL_WORK_GROUP_SIZE);
    }

    @Override
    public synchronized void close() {
        closed = true;
        variants.values().forEach(compiled -> compiled.owner().close());
        variants.clear();
        handles.close();
    }

    private long program(String source) {
        Compiled compiled = variants.get(source);
        if (compiled == null) {
            if (variants.size() == KEPT_VARIANTS) {
                variants.remove(variants.keySet().iterator().next()).owner().close();
            }
            compiled = compile(source, BUILD_ATTEMPTS);
            variants.put(source, compiled);
        }
        return compiled.program();
    }

    /** Drivers do not tell a spoilt build from a refused one, so any that fails is tried again. */
    private Compiled compile(String source, int attempts) {
        Handles owner = new Handles();
        try {
            return new Compiled(compile(owner, source), owner);
        } catch (RuntimeException | Error e) {
            owner.close();
            if (attempts == 1 || !(e instanceof DeviceUnavailableException)) {
                throw e;
            }
            LOG.debug("A build is tried again: {}", e.getMessage());
            return compile(source, attempts - 1);
        }
    }

    private long compile(Handles owner, String source) {
        // LWJGL's overload for a string would copy it to a stack of 64 KiB.
        ByteBuffer text = MemoryUtil.memUTF8(source);
        long made;
        try (MemoryStack stack = MemoryStack.stackPush()) {
            PointerBuffer texts = stack.pointers(text);
            made = owner.create("read its kernels",
                    status -> CL10.clCreateProgramWithSource(context, texts, null, status), CL10::clReleaseProgram);
        } finally {
            MemoryUtil.memFree(text);
        }
        compilations.incrementAndGet();
        int status = CL10.clBuildProgram(made, device, OPTIONS, null, 0);
        if (status != CL10.CL_SUCCESS) {
            InfoQuery info = (key, value, size) -> CL10.clGetProgramBuildInfo(made, device, key, value, size);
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
