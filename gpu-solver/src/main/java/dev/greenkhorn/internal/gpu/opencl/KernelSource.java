package dev.greenkhorn.internal.gpu.opencl;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.Accelerator.Variant;
import dev.greenkhorn.internal.gpu.BufferLayout;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The kernels' text. {@link BufferLayout}'s constants head it as macros, so the host and the kernels cannot disagree.
 */
final class KernelSource {
    private static final List<String> FILES = List.of("arithmetic.cl", "costs.cl", "plans.cl", "sum.cl", "fold.cl");

    private KernelSource() {}

    static String text(Variant variant) {
        StringBuilder text = new StringBuilder();
        try {
            Field[] constants = BufferLayout.class.getFields();
            // Drivers cache compiled code by its text, so that must be the same on every run.
            Arrays.sort(constants, Comparator.comparing(Field::getName));
            for (Field constant : constants) {
                if (!variant.single() || constant.getType() != double.class) {
                    text.append(macro(constant.getName(), constant.get(null)));
                }
            }
            text.append(macro("SINGLE", variant.single() ? 1 : 0)).append(macro("FORM", variant.form()))
                    .append(macro("SLOTS", variant.slots())).append(macro("DIMENSION", variant.dimension()))
                    .append(macro("STAGED", variant.staged()));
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
        try (InputStream in = KernelSource.class.getResourceAsStream(file)) {
            if (in == null) {
                throw new FileNotFoundException(file);
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
