package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.TornadoProvider;
import java.util.ArrayList;
import java.util.List;
import uk.ac.manchester.tornado.api.TornadoBackend;
import uk.ac.manchester.tornado.api.TornadoRuntime;
import uk.ac.manchester.tornado.api.TornadoTargetDevice;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoDeviceType;
import uk.ac.manchester.tornado.api.runtime.TornadoRuntimeProvider;

/** Finds the devices of every back end of the SDK. */
public final class TornadoBackends implements TornadoProvider.Backends {
    private static final String MEND = "install your GPU's driver (or pocl-opencl-icd, to try it on the CPU), and run "
            + "./setup-tornado.sh for the back end that fits it";

    private record Found(TornadoDevice device, Accelerator.Traits traits) implements Accelerator {
        @Override
        public Program load(Variant variant, Sizes sizes) {
            return TornadoLock.call("prepare its kernels",
                    () -> OutputRedirect.divertJava(() -> new TornadoProgram(device, variant, sizes)));
        }
    }

    @Override
    public List<Accelerator> accelerators() {
        List<Accelerator> found = TornadoLock.call("list its devices", TornadoBackends::probe);
        if (found.isEmpty()) {
            throw new DeviceUnavailableException("TornadoVM found no device; " + MEND);
        }
        return found;
    }

    private static List<Accelerator> probe() {
        OutputRedirect.divertNative();
        DivisionFaults.keep();
        TornadoRuntime runtime;
        try {
            runtime = TornadoRuntimeProvider.getTornadoRuntime();
        } catch (LinkageError e) {
            throw new DeviceUnavailableException("TornadoVM found no " + missingDriver(e) + "; " + MEND, e);
        }
        List<Accelerator> found = new ArrayList<>();
        for (int b = 0; b < runtime.getNumBackends(); b++) {
            TornadoBackend backend = runtime.getBackend(b);
            for (int d = 0; d < backend.getNumDevices(); d++) {
                TornadoDevice device = backend.getDevice(d);
                found.add(new Found(device, traits(device)));
            }
        }
        return found;
    }

    /** Only the first failure of a class to load has the first cause, but later ones quote it. */
    private static String missingDriver(LinkageError failure) {
        String cause = TornadoLock.cause(failure);
        return cause.contains("No OpenCL platforms") ? "OpenCL driver" : "working driver (" + cause + ")";
    }

    private static Accelerator.Traits traits(TornadoDevice device) {
        TornadoTargetDevice hardware = device.getPhysicalDevice();
        return new Accelerator.Traits(
                hardware.getDeviceName().strip() + ", " + device.getTornadoVMBackend() + " back end",
                device.getDeviceType() == TornadoDeviceType.GPU,
                device.getDeviceContext().isFP64Supported(),
                (int) Math.min(hardware.getMaxThreadsPerBlock(), hardware.getDeviceMaxWorkItemSizes()[0]),
                hardware.getDeviceMaxComputeUnits(),
                device.getMaxAllocMemory());
    }
}
