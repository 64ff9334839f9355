package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The engine uses TornadoVM as its manual does. This reads the sources, so it needs no SDK. */
class TornadoPublicApiTest {
    /** The API's module also exports the interfaces that its runtime implements, which are not for programs. */
    private static final Pattern NOT_PUBLIC = Pattern.compile("uk\\.ac\\.manchester\\.tornado\\.(?!api\\.("
            + "(TaskGraph|ImmutableTaskGraph|TornadoExecutionPlan|TornadoExecutionResult|DataRange|KernelContext"
            + "|GridScheduler|WorkerGrid|WorkerGrid1D|TornadoRuntime|TornadoBackend|TornadoTargetDevice"
            + "|common\\.TornadoDevice|common\\.TornadoFunctions|runtime\\.TornadoRuntimeProvider)\\b"
            + "|(enums|exceptions|math|types)\\.))[\\w.*]*");
    private static final Pattern REFLECTION = Pattern.compile("java\\.lang\\.reflect|MethodHandles|VarHandle|Unsafe"
            + "|\\b(forName|loadClass|getClass|setAccessible|get(Declared)?(Method|Field|Constructor)s?)\\("
            + "|\\.reinterpret\\(|System\\.set(Out|Err)\\(");

    @Test
    void theEngineUsesNoPrivatePartAndNoReflection() throws IOException {
        List<Path> sources = sources(Path.of("src/tornado"));
        assertThat(sources).anyMatch(source -> source.endsWith("SolverGraph.java"));
        for (Path source : sources) {
            assertThat(offences(Files.readString(source))).as(source.toString()).isEmpty();
        }
    }

    /** The other classes cannot link to TornadoVM, but they could name its classes, as the kernels' writer does. */
    @Test
    void noOtherSourceNamesAPrivatePart() throws IOException {
        List<Path> sources;
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            sources = modules.map(module -> module.resolve("src")).filter(Files::isDirectory).toList();
        }
        assertThat(sources).hasSizeGreaterThan(2);
        for (Path folder : sources) {
            for (Path source : sources(folder)) {
                if (!source.endsWith("TornadoPublicApiTest.java")) {
                    assertThat(found(NOT_PUBLIC, Files.readString(source))).as(source.toString()).isEmpty();
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"import uk.ac.manchester.tornado.runtime.tasks.TornadoTaskGraph;",
        "import uk.ac.manchester.tornado.drivers.opencl.*;", "import uk.ac.manchester.tornado.api.*;",
        "import uk.ac.manchester.tornado.api.memory.XPUBuffer;",
        "import uk.ac.manchester.tornado.api.TornadoTaskGraphInterface;", "import java.lang.reflect.Proxy;",
        "graph.getClass().getDeclaredField(\"executionContext\")", "libc.find(\"stdout\").get().reinterpret(8)"})
    void aPrivateUseWouldBeSeen(String line) {
        assertThat(offences(line)).isNotEmpty();
    }

    private static List<String> offences(String source) {
        return Stream.of(NOT_PUBLIC, REFLECTION).flatMap(pattern -> found(pattern, source).stream()).toList();
    }

    private static List<String> found(Pattern pattern, String source) {
        return pattern.matcher(source).results().map(MatchResult::group).toList();
    }

    private static List<Path> sources(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(".java")).toList();
        }
    }
}
