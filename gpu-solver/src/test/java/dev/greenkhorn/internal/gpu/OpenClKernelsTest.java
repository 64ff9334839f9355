package dev.greenkhorn.internal.gpu;

import static org.junit.jupiter.api.Assumptions.abort;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.opencl.Driver;

/** The kernels on the first OpenCL device. */
class OpenClKernelsTest extends KernelContract {
    @Override
    Accelerator device() {
        try {
            return Driver.devices().get(0);
        } catch (DeviceUnavailableException e) {
            return abort("opencl: " + e.getMessage());
        }
    }
}
