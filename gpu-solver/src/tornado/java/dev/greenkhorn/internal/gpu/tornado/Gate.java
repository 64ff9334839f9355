package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import java.util.function.Supplier;
import uk.ac.manchester.tornado.api.exceptions.TornadoInternalError;

/** The one way into TornadoVM. Its compiler and buffer pools are shared, so one thread enters at a time. */
final class Gate {
    private static final int LONGEST_CAUSE = 300;

    private Gate() {}

    /** Makes a call, and reports any failure as "TornadoVM could not {@code purpose}". */
    static synchronized <T> T call(String purpose, Supplier<T> call) {
        try {
            return call.get();
        } catch (DeviceUnavailableException e) {
            throw e;
        } catch (RuntimeException | TornadoInternalError | InternalError | OutOfMemoryError e) {
            throw new DeviceUnavailableException("TornadoVM could not " + purpose + " (" + cause(e)
                    + "); check the device's driver and free memory, or use --device cpu", e);
        }
    }

    /** The first line of the deepest cause. TornadoVM puts whole stack traces in its messages. */
    static String cause(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String line = root.toString().replaceAll("\u001B\\[[0-9;]*m", "").lines().findFirst().orElse("");
        return line.substring(0, Math.min(line.length(), LONGEST_CAUSE));
    }
}
