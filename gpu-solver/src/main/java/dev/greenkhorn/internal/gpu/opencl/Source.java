package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.gpu.Layout;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The kernels' text. {@link Layout}'s constants head it as macros, so the host and the kernels cannot disagree. */
final class Source {
    private static final List<String> FILES = List.of("arithmetic.cl", "costs.cl", "plans.cl", "sum.cl", "finish.cl");

    private Source() {}

    static String text() {
        StringBuilder text = new StringBuilder();
        try {
            Field[] constants = Layout.class.getFields();
            // Drivers cache compiled code by its text, so that must be the same on every run.
            Arrays.sort(constants, Comparator.comparing(Field::getName));
            for (Field constant : constants) {
                text.append(macro(constant.getName(), constant.get(null)));
            }
            text.append(macro("SCORE_CEILING", Iterate.SCORE_CEILING));
            for (String file : FILES) {
                text.append("#line 1 \"").append(file).append("\"\n").append(read(file));
            }
        } catch (IOException | IllegalAccessException e) {
            throw new DeviceUnavailableException("the OpenCL kernels could not be read (" + e
                    + "); keep the resources of greenkhorn-gpu-solver with its classes", e);
        }
        return text.toString();
    }

    private static String macro(String name, Object value) {
        return "#define " + name + " (" + value + (value instanceof Float ? "f" : "") + ")\n";
    }

    private static String read(String file) throws IOException {
        try (InputStream in = Source.class.getResourceAsStream(file)) {
            if (in == null) {
                throw new FileNotFoundException(file);
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
