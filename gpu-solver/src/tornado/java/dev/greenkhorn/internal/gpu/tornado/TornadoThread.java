package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.TornadoProvider;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/**
 * The one thread that enters TornadoVM. Its compiler and buffer pools are shared, and it keeps a command queue for each
 * thread that has ever called it. It would also take a caller's interrupt for a failure of its compiler.
 */
final class TornadoThread {
    private static final Executor THREAD =
            Executors.newSingleThreadExecutor(Thread.ofPlatform().name("greenkhorn-tornado").daemon().factory());

    private TornadoThread() {}

    /** Makes a call and waits, even if interrupted. Any failure becomes "TornadoVM could not {@code purpose}". */
    static <T> T call(String purpose, Supplier<T> call) {
        try {
            return CompletableFuture.supplyAsync(call, THREAD).join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof DeviceUnavailableException refusal) {
                throw refusal;
            }
            // TornadoVM and Graal throw Errors too for ordinary failures.
            throw new DeviceUnavailableException("TornadoVM could not " + purpose + " (" + TornadoProvider.cause(e)
                    + "); check the device's driver and free memory, or use the CPU", e.getCause());
        }
    }

    /** The same for a call that has no result. */
    static void run(String purpose, Runnable call) {
        call(purpose, () -> {
            call.run();
            return true;
        });
    }
}
