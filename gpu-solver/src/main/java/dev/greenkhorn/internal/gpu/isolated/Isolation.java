package dev.greenkhorn.internal.gpu.isolated;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import dev.greenkhorn.internal.gpu.opencl.Driver;
import dev.greenkhorn.internal.gpu.opencl.Handles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which process loads the OpenCL drivers. On Linux a driver built on LLVM replaces the handler for SIGSEGV, by
 * which the JVM throws NullPointerExceptions and stops its threads, and the JVM can then die at any moment. So the
 * drivers run in a {@link DriverProcess}, unless the JDK's libjsig guards this one's handlers.
 */
public final class Isolation {
    /** Overrules the decision, with {@code true} or {@code false}. */
    static final String PROPERTY = "greenkhorn.opencl.isolated";
    private static final Logger LOG = LoggerFactory.getLogger(Isolation.class);
    private static final DriverProcess PROCESS = new DriverProcess();

    private static @Nullable Boolean isolated;
    private static List<Accelerator> found = List.of();
    private static String fault = "";

    private record IsolatedDevice(int number, Traits traits) implements Accelerator {
        @Override
        public Program load(Variant variant, Sizes sizes) {
            return new IsolatedProgram(connect(), number, variant, sizes);
        }

        @Override
        public long compilations() {
            try (Link link = connect()) {
                return link.put(Request.COMPILATIONS).put(number).reply().getLong();
            }
        }
    }

    private Isolation() {}

    /** Every OpenCL device, and at least one. */
    public static synchronized List<? extends Accelerator> devices() {
        if (isolated == null) {
            String asked = System.getProperty(PROPERTY);
            isolated = asked == null ? isExposed() : !asked.equalsIgnoreCase("false");
        }
        try {
            return isolated ? isolatedDevices() : Driver.devices();
        } catch (IOException e) {
            LOG.warn("OpenCL's drivers load into this JVM, which they may crash, because a process for them failed"
                    + " ({}). Set LD_PRELOAD to the JDK's lib/libjsig.so.", e.getMessage());
            isolated = false;
            return Driver.devices();
        }
    }

    /** The devices of the drivers' process, which are listed once. It throws if that cannot be started. */
    public static synchronized List<Accelerator> isolatedDevices() throws IOException {
        if (found.isEmpty() && fault.isEmpty()) {
            try (Link link = PROCESS.connect()) {
                List<Accelerator> devices = new ArrayList<>();
                for (int left = link.put(Request.DEVICES).reply().getInt(); left > 0; left--) {
                    devices.add(new IsolatedDevice(devices.size(), new Traits(link.getText(), link.getBoolean(),
                            link.getBoolean(), link.getInt(), link.getInt(), link.getLong(), link.getBoolean())));
                }
                found = List.copyOf(devices);
            } catch (DeviceUnavailableException e) {
                fault = String.valueOf(e.getMessage());
                PROCESS.stop();
            }
        }
        if (found.isEmpty()) {
            throw new DeviceUnavailableException(fault);
        }
        return found;
    }

    /** How many objects the drivers of {@link #devices} have made and not taken back. */
    public static synchronized long held() {
        if (!Boolean.TRUE.equals(isolated)) {
            return Handles.created() - Handles.released();
        }
        try (Link link = connect()) {
            return link.put(Request.HELD).reply().getLong();
        }
    }

    private static boolean isExposed() {
        if (!System.getProperty("os.name", "").equals("Linux")) {
            return false;
        }
        try {
            return !Files.readString(Path.of("/proc/self/maps"), StandardCharsets.ISO_8859_1).contains("/libjsig.so");
        } catch (IOException e) {
            return true;
        }
    }

    private static Link connect() {
        try {
            return PROCESS.connect();
        } catch (IOException e) {
            throw new DeviceUnavailableException("the process that runs the OpenCL driver could not be started again ("
                    + e.getMessage() + "); use the CPU", e);
        }
    }
}
