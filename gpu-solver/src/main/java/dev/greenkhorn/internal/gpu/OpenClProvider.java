package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.gpu.isolated.Isolation;
import java.util.List;

/** Offers the system's OpenCL drivers as {@code --device opencl}. Nothing native loads until a device is asked for. */
public final class OpenClProvider extends AcceleratorProvider {
    @Override
    public String kind() {
        return "opencl";
    }

    @Override
    protected List<? extends Accelerator> listAccelerators() {
        return Isolation.devices();
    }
}
