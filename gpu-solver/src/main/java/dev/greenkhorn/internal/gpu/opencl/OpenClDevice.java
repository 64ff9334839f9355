package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.lwjgl.opencl.CL10;
import org.lwjgl.opencl.CL11;

/** One OpenCL device. Its kernels compile when they are first needed, and then serve every solve, on any thread. */
public final class OpenClDevice implements Accelerator {
    private final long platform;
    private final long device;
    private final Traits stated;
    private final AtomicLong compilations = new AtomicLong();
    private @Nullable OpenClContext build;

    OpenClDevice(long platform, long device) {
        this.platform = platform;
        this.device = device;
        InfoQuery vendor = (key, value, size) -> CL10.clGetPlatformInfo(platform, key, value, size);
        InfoQuery info = (key, value, size) -> CL10.clGetDeviceInfo(device, key, value, size);
        stated = new Traits(
                info.text(CL10.CL_DEVICE_NAME) + ", " + vendor.text(CL10.CL_PLATFORM_NAME) + " "
                        + info.text(CL10.CL_DRIVER_VERSION),
                (info.number(CL10.CL_DEVICE_TYPE) & (CL10.CL_DEVICE_TYPE_GPU | CL10.CL_DEVICE_TYPE_CPU))
                        == CL10.CL_DEVICE_TYPE_GPU,
                info.text(CL10.CL_DEVICE_EXTENSIONS).contains("cl_khr_fp64"),
                (int) Math.min(info.number(CL10.CL_DEVICE_MAX_WORK_GROUP_SIZE),
                        info.number(CL10.CL_DEVICE_MAX_WORK_ITEM_SIZES)),
                (int) info.number(CL10.CL_DEVICE_MAX_COMPUTE_UNITS),
                info.number(CL10.CL_DEVICE_MAX_MEM_ALLOC_SIZE), sharesHostMemory(info));
    }

    /** OpenCL 2.0 deprecated this property, so a driver may refuse it. */
    private static boolean sharesHostMemory(InfoQuery info) {
        try {
            return info.number(CL11.CL_DEVICE_HOST_UNIFIED_MEMORY) != 0;
        } catch (DeviceUnavailableException e) {
            return false;
        }
    }

    @Override
    public long compilations() {
        return compilations.get();
    }

    @Override
    public Traits traits() {
        return stated;
    }

    @Override
    public synchronized Program load(Variant variant, Sizes sizes) {
        OpenClContext used = build();
        try {
            return new OpenClProgram(used, variant, sizes, () -> discard(used));
        } catch (DeviceUnavailableException e) {
            discard(used);
            throw e;
        }
    }

    private synchronized OpenClContext build() {
        if (build == null) {
            build = new OpenClContext(platform, device, compilations);
        }
        return build;
    }

    /** A reset of the device ruins its context for good, so after a fault the next solve starts a new one. */
    private synchronized void discard(OpenClContext suspect) {
        if (suspect.equals(build)) {
            build = null;
            suspect.close();
        }
    }
}
