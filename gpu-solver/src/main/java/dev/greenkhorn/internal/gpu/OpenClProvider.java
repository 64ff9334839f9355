package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.gpu.opencl.Driver;
import dev.greenkhorn.internal.gpu.opencl.OpenClDevice;
import java.util.List;

/** Offers the system's OpenCL drivers as {@code --device opencl}. Nothing native loads until a device is asked for. */
public final class OpenClProvider implements EngineProvider {
    @Override
    public String kind() {
        return "opencl";
    }

    @Override
    public List<Hardware> devices() {
        return Driver.devices().stream().map(OpenClDevice::hardware).toList();
    }

    @Override
    public Demand demand(int device, Instance instance, Workload work) {
        return DeviceDemand.of(Driver.devices().get(device).traits(), instance, work);
    }

    @Override
    public Engine open(int device, Instance instance, int threads) {
        return DeviceEngines.open(kind() + ":" + device, Driver.devices().get(device), instance, threads);
    }
}
