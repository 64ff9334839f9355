package dev.greenkhorn;

import java.lang.reflect.Field;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** TornadoVM compiles for each solve, so this runs few, unless {@code -Dgreenkhorn.test.solves=1000} asks for more. */
class TornadoMemoryTest extends DeviceMemoryContract {
    private static final String API = "uk.ac.manchester.tornado.api.";

    @Override
    Subject subject() {
        return Subject.installed(Device.TORNADO);
    }

    /** The buffers in the runtime's own books, in use or pooled. By reflection, as the tests build without the SDK. */
    @Override
    long held() {
        try {
            Object runtime = call(null, "runtime.TornadoRuntimeProvider", "getTornadoRuntime");
            long held = 0;
            for (int b = 0; b < (int) call(runtime, "TornadoRuntime", "getNumBackends"); b++) {
                Object backend = Class.forName(API + "TornadoRuntime").getMethod("getBackend", int.class)
                        .invoke(runtime, b);
                for (Object device : (List<?>) call(backend, "TornadoBackend", "getAllDevices")) {
                    Object context = call(device, "common.TornadoDevice", "getDeviceContext");
                    Object pool = context.getClass().getMethod("getBufferProvider").invoke(context);
                    held += count(pool, "usedBuffers") + count(pool, "freeBuffers");
                }
            }
            return held;
        } catch (ReflectiveOperationException e) {
            throw new AssertionError("this TornadoVM keeps its books elsewhere", e);
        }
    }

    @Override
    int solves() {
        return Integer.getInteger("greenkhorn.test.solves", 6);
    }

    private static Object call(Object target, String type, String method) throws ReflectiveOperationException {
        return Class.forName(API + type).getMethod(method).invoke(target);
    }

    private static long count(Object pool, String name) throws ReflectiveOperationException {
        Field lists = Class.forName("uk.ac.manchester.tornado.drivers.common.TornadoBufferProvider")
                .getDeclaredField(name);
        lists.setAccessible(true);
        return ((Map<?, ?>) lists.get(pool)).values().stream().mapToLong(list -> ((Collection<?>) list).size()).sum();
    }
}
