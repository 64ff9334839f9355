package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.DeviceUnavailableException;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.lwjgl.PointerBuffer;
import org.lwjgl.opencl.CL;
import org.lwjgl.opencl.CL10;
import org.lwjgl.opencl.KHRICD;
import org.lwjgl.system.Configuration;
import org.lwjgl.system.JNI;
import org.lwjgl.system.Library;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.MemoryUtil;
import org.lwjgl.system.Platform;
import org.lwjgl.system.linux.DynamicLinkLoader;

/** Loads OpenCL and finds its devices, once for a JVM, so that a device keeps its number and its compiled kernels. */
public final class Driver {
    private static final String INSTALL =
            "install your GPU's driver with its OpenCL part (or pocl-opencl-icd, to try it on the CPU)";

    private static List<OpenClDevice> found = List.of();
    /** A class that failed to load gives its cause only once. */
    private static String fault = "";

    private Driver() {}

    /** Every device of every platform, and at least one. */
    public static synchronized List<OpenClDevice> devices() {
        if (found.isEmpty() && fault.isEmpty()) {
            try {
                loadBinding();
                loadOpenCl();
                found = probe();
            } catch (DeviceUnavailableException e) {
                fault = String.valueOf(e.getMessage());
                throw e;
            }
        }
        if (found.isEmpty()) {
            throw new DeviceUnavailableException(fault);
        }
        return found;
    }

    private static void loadBinding() {
        try {
            Library.initialize();
        } catch (LinkageError | RuntimeException e) {
            throw new DeviceUnavailableException("LWJGL's native library did not load (" + e + "); put org.lwjgl:lwjgl "
                    + "and its natives for this system on the class path, and name a folder that it may unpack to "
                    + "and run from in -Dorg.lwjgl.system.SharedLibraryExtractPath", e);
        }
    }

    private static void loadOpenCl() {
        try {
            // Otherwise the class loads OpenCL as it initialises, and is unusable for good if that fails.
            Configuration.OPENCL_EXPLICIT_INIT.set(true);
            if (!isLoaded()) {
                keepDivisionFaults();
                create();
            }
        } catch (LinkageError | RuntimeException e) {
            throw new DeviceUnavailableException("no OpenCL library was found; " + INSTALL, e);
        }
    }

    /**
     * PoCL handles SIGFPE by skipping the instruction, on any thread, after which Java's 1 / 0 throws nothing and
     * gives 1. Only the C library's environment can tell it not to. A value that the user has set is kept.
     */
    private static void keepDivisionFaults() {
        if (Platform.get() != Platform.LINUX) {
            return;
        }
        try (MemoryStack stack = MemoryStack.stackPush()) {
            long process = DynamicLinkLoader.dlopen((CharSequence) null, DynamicLinkLoader.RTLD_LAZY);
            long setenv = DynamicLinkLoader.dlsym(process, "setenv");
            if (setenv != 0) {
                JNI.invokePPI(MemoryUtil.memAddress(stack.ASCII("POCL_SIGFPE_HANDLER")),
                        MemoryUtil.memAddress(stack.ASCII("0")), 0, setenv);
            }
        }
    }

    /** The program around us may use LWJGL's OpenCL too. LWJGL has no way to ask but this. */
    private static boolean isLoaded() {
        try {
            CL.getICD();
            return true;
        } catch (IllegalStateException e) {
            return false;
        }
    }

    /** On Linux LWJGL looks for libOpenCL.so, a link that comes with the headers. A driver brings only the .1. */
    private static void create() {
        if (Platform.get() == Platform.LINUX && Configuration.OPENCL_LIBRARY_NAME.get() == null) {
            CL.create("libOpenCL.so.1");
        } else {
            CL.create();
        }
    }

    /** One vendor's broken driver must not hide another's devices. */
    private static List<OpenClDevice> probe() {
        List<OpenClDevice> devices = new ArrayList<>();
        long[] platforms = handles("list its platforms", KHRICD.CL_PLATFORM_NOT_FOUND_KHR, CL10::clGetPlatformIDs);
        DeviceUnavailableException failure = new DeviceUnavailableException(
                (platforms.length == 0 ? "no OpenCL driver was found; " : "OpenCL found no device; ") + INSTALL);
        for (long platform : platforms) {
            try {
                for (long device : handles("list its devices", CL10.CL_DEVICE_NOT_FOUND,
                        (into, count) -> CL10.clGetDeviceIDs(platform, CL10.CL_DEVICE_TYPE_ALL, into, count))) {
                    devices.add(new OpenClDevice(platform, device));
                }
            } catch (DeviceUnavailableException e) {
                failure = e;
            }
        }
        if (devices.isEmpty()) {
            throw failure;
        }
        return List.copyOf(devices);
    }

    /** Takes the status that means an empty list. */
    private static long[] handles(
            String purpose, int none, BiFunction<@Nullable PointerBuffer, IntBuffer, Integer> list) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            IntBuffer count = stack.ints(0);
            int status = list.apply(null, count);
            if (status == none || (status == CL10.CL_SUCCESS && count.get(0) == 0)) {
                return new long[0];
            }
            Status.check(status, purpose);
            long[] handles = new long[count.get(0)];
            PointerBuffer into = stack.mallocPointer(handles.length);
            Status.check(list.apply(into, count), purpose);
            into.get(handles);
            return handles;
        }
    }
}
