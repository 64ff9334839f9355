package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.DeviceUnavailableException;
import java.nio.IntBuffer;
import java.util.function.ToLongFunction;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.MemoryStack;

/** Turns OpenCL's status codes into refusals, each with the step that would mend it. */
final class Status {
    private static final String FREE = "free some memory, solve a smaller problem";
    private static final String UPDATE = "update the device's driver";

    private Status() {}

    /** Reports any status but success as "OpenCL could not {@code purpose}". */
    static void check(int status, String purpose) {
        if (status != CL10.CL_SUCCESS) {
            throw failure(status, purpose);
        }
    }

    /** Makes a call that returns a handle, and leaves its status in a buffer. */
    static long create(String purpose, ToLongFunction<IntBuffer> call) {
        try (MemoryStack stack = MemoryStack.stackPush()) {
            IntBuffer status = stack.ints(0);
            long handle = call.applyAsLong(status);
            check(status.get(0), purpose);
            return handle;
        }
    }

    static DeviceUnavailableException failure(int status, String purpose) {
        String explanation = switch (status) {
            case CL10.CL_DEVICE_NOT_AVAILABLE -> "the device is not available); end the program that holds it";
            case CL10.CL_COMPILER_NOT_AVAILABLE -> "the driver has no compiler); install the vendor's whole driver";
            case CL10.CL_MEM_OBJECT_ALLOCATION_FAILURE -> "the device is out of memory); " + FREE;
            case CL10.CL_INVALID_BUFFER_SIZE -> "a buffer is too large for the device); solve a smaller problem";
            case CL10.CL_OUT_OF_HOST_MEMORY -> "the host is out of memory); " + FREE;
            case CL10.CL_OUT_OF_RESOURCES, CL10.CL_INVALID_COMMAND_QUEUE ->
                    "the device is out of resources, or was reset); " + FREE + ", use a GPU that drives no display";
            case CL10.CL_BUILD_PROGRAM_FAILURE -> "the compiler refused them); " + UPDATE;
            default -> "a fault in the driver or in Greenkhorn); " + UPDATE;
        };
        return new DeviceUnavailableException(
                "OpenCL could not " + purpose + " (error " + status + ": " + explanation + ", or use the CPU");
    }
}
