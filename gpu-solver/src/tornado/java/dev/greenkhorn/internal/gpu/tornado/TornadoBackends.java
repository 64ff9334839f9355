package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.TornadoProvider;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import uk.ac.manchester.tornado.api.TornadoBackend;
import uk.ac.manchester.tornado.api.TornadoRuntime;
import uk.ac.manchester.tornado.api.TornadoTargetDevice;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoDeviceType;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.exceptions.TornadoDeviceNotFound;
import uk.ac.manchester.tornado.api.runtime.TornadoRuntimeProvider;

/** Finds the devices of every back end of the SDK. */
public final class TornadoBackends implements TornadoProvider.Backends {
    private static final Logger LOG = LoggerFactory.getLogger(TornadoBackends.class);
    private static final String MEND = "install your GPU's driver (or pocl-opencl-icd, to try it on the CPU), and run "
            + "./setup-tornado.sh for the back end that fits it";

    /** Found once, since each keeps a pool of execution plans. Only {@link TornadoThread} touches it. */
    private static final List<Accelerator> FOUND = new ArrayList<>();

    @Override
    public List<Accelerator> accelerators() {
        List<Accelerator> found = TornadoThread.call("list its devices", () -> {
            if (FOUND.isEmpty()) {
                FOUND.addAll(probe());
            }
            return List.copyOf(FOUND);
        });
        if (found.isEmpty()) {
            throw new DeviceUnavailableException("TornadoVM found no device; " + MEND);
        }
        return found;
    }

    private static List<Accelerator> probe() {
        DivisionFaults.keep();
        TornadoRuntime runtime;
        try {
            runtime = TornadoRuntimeProvider.getTornadoRuntime();
        } catch (LinkageError e) {
            throw new DeviceUnavailableException("TornadoVM found no " + missingDriver(e) + "; " + MEND, e);
        }
        List<Accelerator> found = new ArrayList<>();
        for (int b = 0; b < runtime.getNumBackends(); b++) {
            devices(runtime.getBackend(b)).forEach(device -> found.add(new TornadoAccelerator(device, traits(device))));
        }
        return found;
    }

    /**
     * TornadoVM counts an OpenCL device that has several types, but throws when it first lists it. From then on it
     * lists the others. Every task graph asks for this list, so the failure must be met here.
     */
    private static List<TornadoDevice> devices(TornadoBackend backend) {
        try {
            return backend.getAllDevices();
        } catch (TornadoDeviceNotFound e) {
            LOG.debug("TornadoVM cannot use a device of its {} back end", backend.getName(), e);
            return backend.getAllDevices();
        }
    }

    /** Only the first failure of a class to load has the first cause, but later ones quote it. */
    private static String missingDriver(LinkageError failure) {
        String cause = TornadoProvider.cause(failure);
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
                device.getMaxAllocMemory(),
                sharesHostMemory(device, hardware));
    }

    /** Only the OpenCL back end can tell, and only in its description of the device. */
    private static boolean sharesHostMemory(TornadoDevice device, TornadoTargetDevice hardware) {
        return device.getTornadoVMBackend() == TornadoVMBackendType.OPENCL
                && hardware.getDeviceInfo().lines().anyMatch(line -> line.matches("Unified memory *: true"));
    }
}
