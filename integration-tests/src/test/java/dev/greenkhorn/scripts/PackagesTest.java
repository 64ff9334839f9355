package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.cli.Main;
import dev.greenkhorn.scripts.Shell.Result;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive and the jars that this build packaged, used far from the checkout. */
class PackagesTest {
    private static final String VERSION = Main.class.getPackage().getImplementationVersion();
    private static final Path JDK = Path.of(System.getProperty("java.home"));
    /** Closed form for the cloud {0, 1} against itself at eta 1. */
    private static final double COST = 1 / (1 + Math.E);

    @TempDir
    Path folder;
    private Shell shell;
    private Path unpacked;
    private Path launcher;

    @BeforeEach
    void unpack() throws Exception {
        assumeTrue(VERSION != null && System.getProperty("no.archive") == null, "nothing is packaged; run mvn verify");
        shell = new Shell(folder);
        shell.environment.put("PATH", System.getenv("PATH"));
        shell.environment.put("GREENKHORN_JAVA_HOME", JDK.toString());
        Path place = Files.createDirectory(folder.resolve("my tools"));
        shell.run(Path.of("tar"), "-xzf", Shell.CHECKOUT.resolve("cli/target/greenkhorn-" + VERSION + ".tar.gz"),
                "-C", place).expect(0);
        unpacked = place.resolve("greenkhorn-" + VERSION);
        launcher = unpacked.resolve("bin/greenkhorn");
        // No folder can be made under a file, so there is no cache unless a test gives one.
        shell.environment.put("HOME", Files.writeString(folder.resolve("two points.csv"), "x\n0\n1\n").toString());
    }

    @Test
    void solvesThroughLinksInAPathWithASpace() throws Exception {
        Path near = Files.createSymbolicLink(folder.resolve("near"), folder.relativize(launcher));
        Path far = Files.createSymbolicLink(Files.createDirectory(folder.resolve("bin")).resolve("far"), near);
        solve(far);
    }

    @Test
    void preparesAQuickStartAtTheSecondRun() throws Exception {
        shell.environment.put("XDG_CACHE_HOME", folder.resolve("a cache").toString());
        // JDK 17 archives nothing from a jar whose path has a space.
        Path moved = Files.move(unpacked, folder.resolve("moved")).resolve("bin/greenkhorn");
        assertThat(shell.run(moved, "--help").expect(0).err()).doesNotContain("preparing");
        assertThat(shell.run(moved, "--version").expect(0).lines()).containsExactly("greenkhorn " + VERSION);
        shell.environment.put("GREENKHORN_JAVA_OPTS", "-Xlog:class+load:file=loaded.txt");
        assertThat(solve(moved).err()).doesNotContain("preparing");
        assertThat(Files.readAllLines(folder.resolve("loaded.txt"))).filteredOn(line -> line.contains(".cli.Main "))
                .singleElement().asString().contains("source: shared objects file");
    }

    @Test
    void solvesOnARuntimeWithNoCompilerAndNoVectorApi() throws Exception {
        Path runtime = folder.resolve("a runtime");
        Result linked = shell.run(JDK.resolve("bin/jlink"), "--add-modules", "java.se,jdk.unsupported",
                "--output", runtime);
        assumeTrue(linked.status() == 0, "this JDK cannot link a runtime");
        shell.environment.put("GREENKHORN_JAVA_HOME", runtime.toString());
        assertThat(solve(launcher).err()).doesNotContain("Using incubator");
    }

    @Test
    void reachesTornadoThroughAnSdkThatItDoesNotBundle() throws Exception {
        String sdk = System.getProperty("tornado.sdk");
        assumeTrue(sdk != null, "no TornadoVM SDK is installed; run ./setup-tornado.sh");
        assertThat(jars("tornado.*")).isEmpty();
        shell.environment.put("XDG_CACHE_HOME", folder.resolve("a cache").toString());
        shell.environment.put("XDG_DATA_HOME", folder.resolve("user data").toString());
        assertThat(shell.run(unpacked.resolve("setup-tornado.sh"), "--from", sdk).expect(0).err())
                .contains("solved on tornado");
        UserProgram.assertSolvesOnTornado(shell, folder, launcher);
    }

    @Test
    void saysWhatIsWrongWithACopyOrAJavaHome() throws Exception {
        Path copy = Files.copy(launcher, folder.resolve("my tools/copy"));
        assertThat(shell.run(copy).expect(1).err()).contains("instead of copying");
        shell.environment.put("GREENKHORN_JAVA_HOME", folder.toString());
        assertThat(shell.run(launcher).expect(1).err()).contains("not Java 17 or later");
    }

    @Test
    void namesTheLicenceOfEveryBundledLibrary() throws Exception {
        assertThat(unpacked.resolve("LICENSE")).content().contains("Apache License");
        assertThat(unpacked.resolve("licenses/LGPL-2.1.txt")).content().contains("LESSER GENERAL PUBLIC LICENSE");
        List<String> libraries = jars("(?!greenkhorn-).*").stream()
                .map(jar -> "`" + jar.getFileName().toString().replaceFirst("-\\d.*", "") + "`").toList();
        assertThat(Files.readString(unpacked.resolve("licenses/README.md"))).contains(libraries);
    }

    @Test
    void aModuleNeedsOneRequires() throws Exception {
        Sandbox.write(folder.resolve("module-info.java"), "module app { requires dev.greenkhorn; }");
        Sandbox.write(folder.resolve("App.java"), """
                package app;
                import dev.greenkhorn.*;
                public class App {
                    public static void main(String[] args) {
                        Measure two = Measure.uniform(new double[][] {{0}, {1}});
                        System.out.println(Greenkhorn.solve(Problem.of(two, two).withEta(1),
                                Options.defaults().withTolerance(1e-10)).transportCost());
                    }
                }
                """);
        String path = Stream.concat(jars("(greenkhorn-|slf4j-api|jspecify|lwjgl(?!.*natives)).*").stream(),
                Stream.of(Shell.CHECKOUT.resolve("library/target/greenkhorn-" + VERSION + ".jar"), Path.of("app")))
                .map(Path::toString).collect(Collectors.joining(File.pathSeparator));
        shell.run(JDK.resolve("bin/javac"), "-p", path, "-d", "app", "module-info.java", "App.java").expect(0);
        for (String added : List.of("java.base", "jdk.incubator.vector")) {
            Result result = shell.run(JDK.resolve("bin/java"), "-p", path, "--add-modules", added, "-m", "app/app.App");
            assertThat(Double.parseDouble(result.expect(0).out())).isCloseTo(COST, within(1e-9));
        }
    }

    private List<Path> jars(String name) throws Exception {
        try (Stream<Path> jars = Files.list(unpacked.resolve("lib"))) {
            return jars.filter(jar -> jar.getFileName().toString().matches(name)).toList();
        }
    }

    private Result solve(Path script) throws Exception {
        Result result = shell.run(script, "solve", "two points.csv", "two points.csv", "--eta", "1",
                "--tolerance", "1e-10", "--device", "cpu", "--json").expect(0);
        String cost = result.out().split("\"transport_cost\" : ", 2)[1].split(",", 2)[0];
        assertThat(Double.parseDouble(cost)).isCloseTo(COST, within(1e-9));
        return result;
    }
}
