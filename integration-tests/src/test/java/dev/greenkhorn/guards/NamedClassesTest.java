package dev.greenkhorn.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.gpu.TornadoProvider;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Classes that are named in text still exist. The compiler cannot see these names, and the JVM ignores wrong ones. */
class NamedClassesTest {
    /** Surefire runs in the module's folder. */
    private static final Path CHECKOUT = Path.of("").toAbsolutePath().getParent();
    private static final Path JVM_SCRIPT = CHECKOUT.resolve("scripts/jvm.sh");
    private static final String CPU_PROVIDER = "dev.greenkhorn.internal.cpu.CpuProvider";

    @Test
    void eachJitFlagMatchesAMethod() throws IOException, InterruptedException {
        // The JDK's own packages differ between its versions, so their patterns need not match on this one.
        List<String> patterns = jitPatterns().stream().filter(pattern -> !pattern.startsWith("jdk.")).toList();
        assertThat(patterns).anyMatch(pattern -> pattern.startsWith("dev.greenkhorn."))
                .allMatch(NamedClassesTest::matchesAMethod);
    }

    @Test
    void eachClassThatTheScriptRunsHasAMainMethod() throws IOException {
        List<String> names = Pattern.compile("(?<= )dev\\.greenkhorn[\\w.]*").matcher(Files.readString(JVM_SCRIPT))
                .results().map(MatchResult::group).toList();
        assertThat(names).as("the class archive's run, and the command line").hasSizeGreaterThanOrEqualTo(2)
                .allMatch(name -> matchesAMethod(name + "::main"));
    }

    @Test
    void eachServiceFileNamesItsProviders() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path module : children(CHECKOUT)) {
            files.addAll(children(module.resolve("src/main/resources/META-INF/services")));
        }
        assertThat(files).isNotEmpty();
        for (Path file : files) {
            String service = file.getFileName().toString();
            assertThat(Product.CLASSES.contain(service)).as("the interface of %s", file).isTrue();
            assertThat(Files.readAllLines(file).stream().map(line -> line.replaceFirst("#.*", "").strip())
                    .filter(line -> !line.isEmpty())).isNotEmpty().allMatch(name -> provides(name, service));
        }
    }

    @Test
    void tornadoProviderNamesItsBackends() throws ReflectiveOperationException {
        Field backends = TornadoProvider.class.getDeclaredField("BACKENDS");
        backends.setAccessible(true);
        assertThat((String) backends.get(null))
                .matches(name -> provides(name, TornadoProvider.class.getName() + "$Backends"));
    }

    @Test
    void aWrongNameIsCaught() {
        assertThat(matchesAMethod(CPU_PROVIDER + "::open")).isTrue();
        assertThat(matchesAMethod(CPU_PROVIDER + "::renamed")).isFalse();
        assertThat(matchesAMethod(CPU_PROVIDER + "Renamed::*")).isFalse();
        assertThat(matchesAMethod("dev.greenkhorn.internal.CpuProvider*::open")).isFalse();
        assertThat(matchesAMethod("renamed.*::*")).isFalse();
        assertThat(provides(CPU_PROVIDER, "dev.greenkhorn.internal.engine.EngineProvider")).isTrue();
        assertThat(provides(CPU_PROVIDER, "dev.greenkhorn.internal.engine.Engine")).isFalse();
        assertThat(provides(CPU_PROVIDER + "Renamed", "dev.greenkhorn.internal.engine.EngineProvider")).isFalse();
    }

    /** The method patterns of the flags, as the shell expands them. */
    private static List<String> jitPatterns() throws IOException, InterruptedException {
        Process shell = new ProcessBuilder("bash", "-c",
                "jdk=$2 jdk_major=$3; source \"$1\"; jvm_flags; printf '%s\\n' \"${flags[@]}\"", "bash",
                JVM_SCRIPT.toString(), System.getProperty("java.home"), "" + Runtime.version().feature())
                .redirectErrorStream(true).start();
        String flags = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(shell.waitFor()).as(flags).isZero();
        return flags.lines().filter(flag -> flag.startsWith("-XX:CompileCommand=") && flag.contains(","))
                .map(flag -> flag.split(",", -1)[1]).distinct().toList();
    }

    /** Whether a pattern {@code class::method}, with * as a wildcard, matches a method that a class declares. */
    private static boolean matchesAMethod(String pattern) {
        if (!pattern.startsWith("dev.greenkhorn.")) {
            // A library is named only by its package.
            return ClassLoader.getSystemResource(pattern.replace(".*::*", "").replace('.', '/')) != null;
        }
        Pattern glob = Pattern.compile(Pattern.quote(pattern).replace("*", "\\E.*\\Q"));
        return Product.CLASSES.stream().flatMap(type -> type.getMethods().stream())
                .anyMatch(method -> glob.matcher(method.getOwner().getName() + "::" + method.getName()).matches());
    }

    /**
     * Whether a class implements a service. Spark's classes are not on this class path, and TornadoVM's are compiled
     * only with an SDK, so for those it is enough that the source file exists.
     */
    private static boolean provides(String name, String service) {
        if (Product.CLASSES.contain(name)) {
            return Product.CLASSES.get(name).isAssignableTo(service);
        }
        return Stream.of("spark/src/main/java", "gpu-solver/src/tornado/java")
                .anyMatch(root -> Files.exists(CHECKOUT.resolve(root).resolve(name.replace('.', '/') + ".java")));
    }

    private static List<Path> children(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> children = Files.list(folder)) {
            return children.toList();
        }
    }
}
