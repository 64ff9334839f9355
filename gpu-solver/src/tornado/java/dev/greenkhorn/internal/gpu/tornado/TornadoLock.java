package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import java.util.function.Supplier;

/** The one way into TornadoVM. Its compiler and buffer pools are shared, so one thread enters at a time. */
final class TornadoLock {
    private static final int LONGEST_CAUSE = 300;

    private TornadoLock() {}

    /** Makes a call, and reports any failure as "TornadoVM could not {@code purpose}". */
    static synchronized <T> T call(String purpose, Supplier<T> call) {
        // An interrupt asks the loop to cancel. TornadoVM would take it for a failure of its compiler.
        boolean interrupted = Thread.interrupted();
        try {
            return call.get();
        } catch (DeviceUnavailableException e) {
            throw e;
        } catch (RuntimeException | Error e) {
            // TornadoVM and Graal throw Errors for ordinary failures.
            throw new DeviceUnavailableException("TornadoVM could not " + purpose + " (" + cause(e)
                    + "); check the device's driver and free memory, or use the CPU", e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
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
