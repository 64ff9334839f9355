package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Startup;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Offers TornadoVM as {@code --device tornado}. It links to no class of the SDK, so it can say why there is none. */
public final class TornadoProvider extends AcceleratorProvider {
    /** The part that is compiled against the SDK. */
    public interface Backends {
        /** Starts the runtime if need be, and lists at least one device. */
        List<Accelerator> accelerators();
    }

    private static final String BACKENDS = "dev.greenkhorn.internal.gpu.tornado.TornadoBackends";

    /** The runtime reads these once, as it loads. A value that the user has set is kept. */
    private static final Map<String, String> SETTINGS = Map.of(
            // The default is 4 GB. The device's own limit is checked before a buffer is made.
            "tornado.device.memory", "1024GB",
            // Each execution clears lists of this length, and ours have a handful of events.
            "tornado.max.events", "256",
            // Under PTX, the flush after each execution would be a second wait for the device.
            "tornado.vmflush", "False",
            // The default refuses to inline a long function.
            "tornado.compiler.fullInlining", "True",
            // The later phase that inlines gives up after some hundreds of calls, so short ones go as they are parsed.
            "tornado.compiler.bytecodeInlining", "True");
    /** Graal compiles each kernel before the driver does. docs/benchmarks.md has the measured total. */
    private static final Startup STARTUP = new Startup(8, 4);
    private static final int LONGEST_CAUSE = 400;

    /** The resident buffers that solves have borrowed and not given back, so that tests can see a leak. */
    public static final AtomicLong LENT_BUFFERS = new AtomicLong();

    @Override
    public String kind() {
        return "tornado";
    }

    @Override
    public Startup startup() {
        return STARTUP;
    }

    @Override
    protected List<? extends Accelerator> listAccelerators() {
        return accelerators();
    }

    /** Why TornadoVM failed, on one line. Its messages start with lines that say nothing, and end in stack traces. */
    public static String cause(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String cause = root.toString().replaceAll("\u001B\\[[0-9;]*m", "")
                .replaceAll("(?s)(Stacktrace:|\\n\\s+at ).*", "")
                .replaceAll("^uk\\.ac\\.[\\w.]+: |Bailout is disabled\\.|Reason:", "").replaceAll("\\s+", " ").strip();
        return cause.substring(0, Math.min(cause.length(), LONGEST_CAUSE));
    }

    static List<Accelerator> accelerators() {
        TornadoSetup.ofThisJvm(BACKENDS).check();
        // Otherwise a kernel that fails to compile runs as sequential Java, which is wrong for work-group code.
        System.setProperty("tornado.recover.bailout", "False");
        // Otherwise a square root is OpenCL's native_sqrt, whose accuracy is the vendor's choice.
        System.setProperty("tornado.enable.nativeFunctions", "False");
        // Otherwise 1 / sqrt(x) is an approximate instruction under PTX.
        System.setProperty("tornado.enable.mathOptimizations", "False");
        SETTINGS.forEach(System.getProperties()::putIfAbsent);
        try {
            return Class.forName(BACKENDS).asSubclass(Backends.class).getConstructor().newInstance().accelerators();
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new DeviceUnavailableException("the TornadoVM engine does not fit this SDK or JDK (" + e
                    + "); run ./setup-tornado.sh, and build Greenkhorn again", e);
        }
    }
}
