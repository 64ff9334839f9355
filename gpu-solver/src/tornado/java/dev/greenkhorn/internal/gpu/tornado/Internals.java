package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.DeviceUnavailableException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Reaches what TornadoVM's runtime has and its API lacks: writes to a part of a buffer, and a change of buffers that
 * keeps the compiled code. It uses reflection because each back end has classes of its own, and an SDK has only some.
 */
final class Internals {
    private Internals() {}

    /** The public method that has exactly these parameters. */
    static Method method(Object target, String name, Class<?>... parameters) {
        try {
            return target.getClass().getMethod(name, parameters);
        } catch (NoSuchMethodException e) {
            throw misfit(e);
        }
    }

    /** Calls a method, and lets its own failure through. */
    static Object call(Object target, Method method, @Nullable Object... arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw new IllegalStateException(e.getCause());
        } catch (IllegalAccessException e) {
            throw misfit(e);
        }
    }

    /** The value of a private field. */
    static Object field(Object target, String name) {
        try {
            Field field = target.getClass().getDeclaredField(name);
            field.setAccessible(true);
            return field.get(target);
        } catch (ReflectiveOperationException e) {
            throw misfit(e);
        }
    }

    private static DeviceUnavailableException misfit(ReflectiveOperationException cause) {
        return new DeviceUnavailableException("the TornadoVM engine does not fit this SDK or back end (" + cause
                + "); run ./setup-tornado.sh, or use the opencl device", cause);
    }
}
