package dev.greenkhorn.internal.gpu.kernel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes the kernels as the Java classes that TornadoVM compiles, {@code FloatKernels} and {@code DoubleKernels}. The
 * build runs it. Java has no generic arithmetic, so this is what lets both precisions, and both runtimes, share a
 * source.
 *
 * <p>The kernels keep to the part of OpenCL C that is nearly Java, and to what TornadoVM compiles correctly:
 * <ul>
 * <li>a buffer has its usual name in every function, and a store to it is a statement {@code buffer[i] = x;};
 * <li>a private array is indexed only by constants and by the counters of loops marked {@code #pragma unroll}. Those
 *     loops are unrolled here and the array becomes variables, since TornadoVM would keep it on the stack;
 * <li>only a kernel itself, and no function that it calls, uses local memory;
 * <li>there is no early return, {@code &&} or {@code ||}.
 * </ul>
 */
public final class JavaKernels {
    private static final Pattern UNROLLED =
            Pattern.compile("#pragma unroll\\s+for \\(int (\\w+) = 0; \\1 < (\\w+); \\1\\+\\+\\) \\{");
    private static final Pattern PRIVATE_ARRAY =
            Pattern.compile("(?m)^( +)(real|int) (\\w+)\\[(\\w+)](?:\\[(\\w+)])?;");
    private static final Pattern BUFFER_ACCESS = Pattern.compile("\\b(command|state|costs|partials|report)\\[");

    private final Real real;
    private final Map<String, Object> constants;
    private final String capitalised;

    private JavaKernels(Real real) {
        this.real = real;
        constants = real.constants();
        capitalised = real == Real.FLOAT ? "Float" : "Double";
    }

    /** Takes the root folder of the generated sources. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of(arguments[0], "dev/greenkhorn/internal/gpu/tornado"));
        for (Real real : Real.values()) {
            JavaKernels writer = new JavaKernels(real);
            Files.writeString(folder.resolve(writer.capitalised + "Kernels.java"), writer.wholeClass());
        }
    }

    /** The Java for some OpenCL C. It reads the {@link Variant#code variant's code} from {@code variant}. */
    static String translate(String source, Real real) {
        JavaKernels writer = new JavaKernels(real);
        String code = source.replaceAll("(?m)^ *//.*\n", "");
        if (code.contains("&&") || code.contains("||") || code.contains("return;")) {
            throw new IllegalArgumentException("TornadoVM has miscompiled &&, || and early returns; do without them");
        }
        code = accessBuffers(writer.splitPrivateArrays(writer.unroll(code)));
        return real.typeLiterals(writer.rename(code));
    }

    private String wholeClass() {
        StringBuilder text = new StringBuilder("""
                // Generated from the OpenCL C kernels by JavaKernels.
                package dev.greenkhorn.internal.gpu.tornado;

                import static dev.greenkhorn.internal.gpu.tornado.Builtins.*;

                import dev.greenkhorn.internal.gpu.kernel.Kernel;
                import uk.ac.manchester.tornado.api.KernelContext;
                import uk.ac.manchester.tornado.api.common.TornadoFunctions.Task6;
                import uk.ac.manchester.tornado.api.math.TornadoMath;
                import uk.ac.manchester.tornado.api.types.arrays.*;

                """);
        text.append("final class ").append(capitalised).append("Kernels {\n");
        constants.forEach((name, value) -> text.append(real.typeLiterals("static final "
                + (value instanceof Double ? real.typeName() : value instanceof Boolean ? "boolean" : "int")
                + " " + name + " = " + value + ";\n")));
        StringBuilder cases = new StringBuilder();
        kernelsByVariant().forEach((code, kernels) -> {
            String source = Stream.concat(Kernel.SHARED_FILES.stream(), kernels.stream().map(Kernel::file))
                    .map(Kernel::read).collect(Collectors.joining("\n"));
            text.append("static final class Variant" + code + " {\nstatic final int variant = " + code + ";\n")
                    .append(translate(source, real)).append("}\n");
            kernels.forEach(kernel -> cases.append("        case \"" + kernel.function() + code + "\" -> Variant" + code
                    + "::" + kernel.function() + ";\n"));
        });
        return text + """
                static Task6<KernelContext, IntArray, REALS, REALS, REALS, REALS> task(Kernel kernel, int variant) {
                    return switch (kernel.function() + variant) {
                CASES        default -> throw new IllegalArgumentException(kernel + " has no variant " + variant);
                    };
                }
                }
                """.replace("REALS", capitalised + "Array").replace("CASES", cases);
    }

    /**
     * Each variant gets a class, so that javac drops the branches that it does not take. TornadoVM would inline them
     * all first, which is slow, and it gives up after some thousands of calls.
     */
    private Map<Integer, Set<Kernel>> kernelsByVariant() {
        Map<Integer, Set<Kernel>> kernels = new TreeMap<>();
        for (Variant variant : Variant.all(real)) {
            for (Kernel kernel : Kernel.values()) {
                kernels.computeIfAbsent(variant.of(kernel).code(), code -> EnumSet.noneOf(Kernel.class)).add(kernel);
            }
        }
        return kernels;
    }

    private String unroll(String source) {
        String code = source;
        for (Matcher loop = UNROLLED.matcher(code); loop.find(); loop = UNROLLED.matcher(code)) {
            int end = closing(code, loop.end() - 1);
            String body = code.substring(loop.end() - 1, end + 1);
            StringBuilder copies = new StringBuilder();
            for (int i = 0; i < count(loop.group(2)); i++) {
                copies.append(body.replaceAll("\\b" + loop.group(1) + "\\b", Integer.toString(i))).append('\n');
            }
            code = code.substring(0, loop.start()) + copies + code.substring(end + 1);
        }
        return code;
    }

    /** Works a function at a time, since a name that is a private array in one may be local memory in another. */
    private String splitPrivateArrays(String source) {
        StringBuilder result = new StringBuilder();
        for (String function : source.split("(?m)^(?=static |kernel )", -1)) {
            List<String> names = PRIVATE_ARRAY.matcher(function).results().map(array -> array.group(3)).toList();
            String code = PRIVATE_ARRAY.matcher(function).replaceAll(array -> IntStream.range(0, count(array.group(4)))
                    .mapToObj(i -> array.group(3) + "_" + i)
                    .flatMap(row -> array.group(5) == null ? Stream.of(row)
                            : IntStream.range(0, count(array.group(5))).mapToObj(j -> row + "_" + j))
                    .collect(Collectors.joining(", ", array.group(1) + array.group(2) + " ", ";")));
            for (String name : names) {
                code = code.replaceAll("\\b" + name + "\\[(\\d+)]\\[(\\d+)]", name + "_$1_$2")
                        .replaceAll("\\b" + name + "\\[(\\d+)]", name + "_$1");
            }
            result.append(code);
        }
        return result.toString();
    }

    private static String accessBuffers(String source) {
        StringBuilder code = new StringBuilder(source);
        // From the last access to the first, so that the places of those still to come stay true.
        int[] openings = BUFFER_ACCESS.matcher(source).results().mapToInt(access -> access.end() - 1).toArray();
        for (int i = openings.length - 1; i >= 0; i--) {
            int end = closing(code, openings[i]);
            boolean stores = code.substring(end + 1, end + 4).matches(" =\\s");
            if (stores) {
                code.insert(code.indexOf(";", end), ')').replace(end, end + 3, ",");
            } else {
                code.setCharAt(end, ')');
            }
            code.replace(openings[i], openings[i] + 1, stores ? ".set(" : ".get(");
        }
        return code.toString();
    }

    private String rename(String source) {
        String code = source;
        for (Map.Entry<String, String> setting : Variant.SETTINGS) {
            code = code.replace(setting.getKey(), setting.getValue());
        }
        return code.replaceAll("kernel void (\\w+)\\(", "static void $1(KernelContext context, ")
                .replaceAll("global (const )?int \\*(restrict )?", "IntArray ")
                .replaceAll("global (const )?real \\*(restrict )?", capitalised + "Array ")
                .replaceAll("local real (\\w+)\\[(\\w+)];", "real[] $1 = context.allocate" + capitalised
                + "LocalArray($2);")
                .replaceAll("local int (\\w+)\\[(\\w+)];", "int[] $1 = context.allocateIntLocalArray($2);")
                .replace("get_global_id(0)", "context.globalIdx").replace("get_group_id(0)", "context.groupIdx")
                .replace("get_local_id(0)", "context.localIdx")
                .replace("barrier(CLK_LOCAL_MEM_FENCE)", "context.localBarrier()")
                .replaceAll("\\bf?(min|max|abs|sqrt|floor|ceil|log)\\(", "TornadoMath.$1(")
                .replace("native_exp2(", "nativeExp2(").replaceAll("\\breal\\b", real.typeName());
    }

    private int count(String bound) {
        return constants.get(bound) instanceof Integer value ? value : Integer.parseInt(bound);
    }

    /** The place of the bracket that closes the one at {@code opening}. */
    private static int closing(CharSequence code, int opening) {
        int depth = 0;
        for (int at = opening; ; at++) {
            depth += "([{".indexOf(code.charAt(at)) >= 0 ? 1 : ")]}".indexOf(code.charAt(at)) >= 0 ? -1 : 0;
            if (depth == 0) {
                return at;
            }
        }
    }
}
