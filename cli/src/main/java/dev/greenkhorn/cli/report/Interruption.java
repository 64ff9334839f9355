package dev.greenkhorn.cli.report;

import java.io.PrintWriter;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.slf4j.LoggerFactory;

/**
 * While it is open, the first Ctrl-C or SIGTERM asks the work to stop, so that its result so far is written. A second
 * ends the process. Java has signals only in sun.misc, which is reached by reflection since javac warns of it.
 */
final class Interruption implements BooleanSupplier, AutoCloseable {
    private final PrintWriter err;
    /** Each signal, with the handler that it had. */
    private final Map<Object, Object> replaced = new LinkedHashMap<>();
    private volatile boolean asked;

    Interruption(PrintWriter err) {
        this.err = err;
        try {
            Class<?> handlers = Class.forName("sun.misc.SignalHandler");
            Object handler = Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {handlers},
                    (proxy, method, args) -> method.getName().equals("handle") ? stop() : method.invoke(this, args));
            for (String name : List.of("INT", "TERM")) {
                Object signal = Class.forName("sun.misc.Signal").getConstructor(String.class).newInstance(name);
                synchronized (this) {
                    replaced.put(signal, handle(signal, handler));
                }
            }
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(Interruption.class).debug("Ctrl-C will end the process at once: {}", e.toString());
        }
    }

    @Override
    public boolean getAsBoolean() {
        return asked;
    }

    @Override
    public synchronized void close() {
        try {
            for (Map.Entry<Object, Object> signal : replaced.entrySet()) {
                handle(signal.getKey(), signal.getValue());
            }
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a signal that was taken cannot be given back", e);
        }
    }

    private boolean stop() {
        asked = true;
        close();
        err.println("\ngreenkhorn: stopping, to write the result so far; Ctrl-C again quits at once");
        return true;
    }

    private static Object handle(Object signal, Object handler) throws ReflectiveOperationException {
        return signal.getClass().getMethod("handle", signal.getClass(), Class.forName("sun.misc.SignalHandler"))
                .invoke(null, signal, handler);
    }
}
