package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.gpu.isolated.Isolation;

/** The kernels on an OpenCL device. */
class OpenClKernelsTest extends KernelContract {
    @Override
    Accelerator device() {
        return TestedDevice.of("opencl", Isolation::devices);
    }
}
