package dev.greenkhorn.internal.gpu.kernel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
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
 * source. It refuses a source that is outside the {@link KernelSubset}.
 */
public final class JavaKernels {
    private static final Pattern UNROLLED =
            Pattern.compile("#pragma unroll\\s+for \\(int (\\w+) = 0; \\1 < (\\w+); \\1\\+\\+\\) \\{");
    private static final Pattern INDEXED = Pattern.compile("\\b(\\w+)\\[");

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
        String code = writer.unroll(source.replaceAll("//.*", ""));
        KernelSubset.check(code, Stream.concat(writer.constants.keySet().stream(),
                Variant.SETTINGS.stream().map(Map.Entry::getKey)).collect(Collectors.toSet()));
        code = Stream.of(KernelSubset.FUNCTION.split(code, -1)).map(writer::splitPrivateArrays)
                .map(JavaKernels::accessBuffers).collect(Collectors.joining());
        return real.typeLiterals(writer.rename(code));
    }

    /** The whole source of one precision's class. */
    static String wholeClass(Real real) {
        return new JavaKernels(real).wholeClass();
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
        text.append(translate(Kernel.read("unpack.cl"), real));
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
            int end = KernelSubset.closing(code, loop.end() - 1);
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
    private String splitPrivateArrays(String function) {
        String code = KernelSubset.PRIVATE_ARRAY.matcher(function).replaceAll(array -> IntStream
                .range(0, count(array.group(4))).mapToObj(i -> array.group(3) + "_" + i)
                .flatMap(row -> array.group(5) == null ? Stream.of(row)
                        : IntStream.range(0, count(array.group(5))).mapToObj(j -> row + "_" + j))
                .collect(Collectors.joining(", ", array.group(1) + array.group(2) + " ", ";")));
        for (String name : KernelSubset.names(KernelSubset.PRIVATE_ARRAY, 3, function)) {
            code = code.replaceAll("\\b" + name + "\\[(\\d+)]\\[(\\d+)]", name + "_$1_$2")
                    .replaceAll("\\b" + name + "\\[(\\d+)]", name + "_$1");
        }
        return code;
    }

    private static String accessBuffers(String function) {
        StringBuilder code = new StringBuilder(function);
        Set<String> buffers = KernelSubset.names(KernelSubset.POINTER, 2, function);
        // From the last access to the first, so that the places of those still to come stay true.
        int[] openings = INDEXED.matcher(function).results().filter(access -> buffers.contains(access.group(1)))
                .mapToInt(access -> access.end() - 1).toArray();
        for (int i = openings.length - 1; i >= 0; i--) {
            int end = KernelSubset.closing(code, openings[i]);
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
}
