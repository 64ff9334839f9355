package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.scripts.Shell.Result;
import dev.greenkhorn.scripts.Shell.Running;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the launcher builds, when, and how it starts Java. */
class LauncherTest {
    private static final String PRINT_JAR = "for a; do case $a in *.jar) cat \"$a\" ;; esac; done";

    private Sandbox box;
    private Map<String, String> environment;

    @BeforeEach
    void setUp(@TempDir Path scratch) throws Exception {
        box = new Sandbox(scratch);
        environment = box.shell.environment;
    }

    private Result launch(Object... arguments) throws Exception {
        return box.run("greenkhorn", arguments);
    }

    @Test
    void buildsOnceAndQuietly() throws Exception {
        Result first = launch().expect(0);
        assertThat(first.err()).contains("building").hasLineCount(1);
        assertThat(first.out()).doesNotContain("chatter");
        assertThat(box.checkout.resolve("cli/target")).doesNotExist();

        Sandbox.write(box.checkout.resolve("core/target/classes/Main.class"), "a plain build");
        Sandbox.write(box.checkout.resolve("core/src/test/java/MainTest.java"), "a test");
        assertThat(launch().expect(0).err()).isEmpty();
        assertThat(box.mavenRuns()).hasSize(1);
    }

    @Test
    void followsEditsWhateverTheirDateAndDeletions() throws Exception {
        environment.put("PROGRAM", PRINT_JAR);
        Path extra = box.checkout.resolve("core/src/main/java/latest/Extra.java");
        Sandbox.write(extra, "extra");
        assertThat(launch().out()).contains("Main.java:first", "Extra.java");

        Path source = Files.writeString(box.checkout.resolve(Sandbox.SOURCE), "later\n");
        Files.setLastModifiedTime(source, FileTime.fromMillis(0));
        assertThat(launch().out()).contains("Main.java:later", "Extra.java");

        Files.delete(extra);
        assertThat(launch().out()).contains("Main.java:later").doesNotContain("Extra.java");
    }

    @Test
    void showsAFailedBuildAndRunsNoOlderOne() throws Exception {
        launch().expect(0);
        Sandbox.write(box.checkout.resolve(Sandbox.SOURCE), "broken");
        Result result = launch().expect(1);
        assertThat(result.err()).contains("Main.java:broken", "the build failed");
        assertThat(result.out()).isEmpty();
    }

    @Test
    void twoStartsShareOneBuild() throws Exception {
        environment.put("BUILD_SECONDS", "1");
        Running other = box.shell.start(box.checkout.resolve("greenkhorn"));
        assertThat(launch().expect(0).out()).isEqualTo(other.finish().expect(0).out());
        assertThat(box.mavenRuns()).hasSize(1);
    }

    @Test
    void takesOverTheLockOfADeadBuild() throws Exception {
        Process dead = new ProcessBuilder("true").start();
        dead.waitFor();
        Path lock = Files.createDirectory(box.checkout.resolve(".build")).resolve("lock");
        Files.createSymbolicLink(lock, Path.of(Long.toString(dead.pid())));
        assertThat(launch().expect(0).err()).doesNotContain("waiting");
    }

    @Test
    void becomesJavaInTheCallersFolderThroughLinks() throws Exception {
        Files.createSymbolicLink(box.folder.resolve("bin/near"), Path.of("../checkout/greenkhorn"));
        Path link = Files.createSymbolicLink(box.home.resolve("far"), box.folder.resolve("bin/near"));
        environment.put("PROGRAM", "echo $$; pwd; cat; exit 3");
        environment.put("GREENKHORN_JAVA_OPTS", "-Xmx1g *");
        Running running = box.shell.start(link, "two words", "", "*");
        running.process().getOutputStream().write("piped\n".getBytes(StandardCharsets.UTF_8));
        assertThat(running.finish().expect(3).lines())
                .contains("--add-modules=jdk.incubator.vector")
                .containsSequence("-Xmx1g", "*", "-jar")
                .endsWith("two words", "", "*", Long.toString(running.process().pid()), box.folder.toString(), "piped");
    }

    @Test
    void picksTheNewestJdkUnlessOneIsNamed() throws Exception {
        assertThat(launch().lines()).startsWith(box.jdk(91) + "/bin/java");
        Path newer = box.jdk(100);
        assertThat(launch().lines()).startsWith(newer + "/bin/java");
        Path named = box.jdk(17);
        environment.put("GREENKHORN_JAVA_HOME", named.toString());
        assertThat(launch().lines()).startsWith(named + "/bin/java").noneMatch(flag -> flag.contains("unsafe"));
        assertThat(box.mavenRuns()).hasSize(3).last().asString().startsWith(named.toString());

        environment.put("GREENKHORN_JAVA_HOME", box.jdk(11).toString());
        assertThat(launch().expect(1).err()).contains("GREENKHORN_JAVA_HOME", "not a JDK 17 or later");
    }

    @Test
    void whatTheRuntimePrintsGoesToStandardError() throws Exception {
        environment.put("TORNADOVM_HOME", box.sdk("sdk", 90).toString());
        environment.put("RUNTIME_NOISE", "clGetPlatformIDs failed");
        Result result = launch("--device", "tornado").expect(0);
        assertThat(result.err()).contains("clGetPlatformIDs failed");
        assertThat(result.lines()).endsWith("tornado").noneMatch(line -> line.contains("clGetPlatformIDs"));
    }

    @Test
    void runsAnSdkOnItsOwnJdkWithItsFlags() throws Exception {
        Path sdk = box.sdk("sdk & co", 90);
        environment.put("TORNADOVM_HOME", sdk.toString());
        List<String> java = launch("devices").expect(0).lines();
        assertThat(java).startsWith(box.jdk(90) + "/bin/java");
        String jars = sdk + "/share/java/tornado/tornado-";
        assertThat(box.mavenRuns()).singleElement().asString()
                .contains("-Dtornado.sdk=" + sdk, "-Dtornado.api.jar=" + jars + "api-5.2.0-jdk90.jar");
        String argfile = java.stream().filter(flag -> flag.startsWith("@")).findFirst().orElseThrow();
        assertThat(Files.readAllLines(Path.of(argfile.substring(1)))).containsExactly(
                "\"-Djava.library.path=" + sdk + "/lib\"",
                "\"--module-path\"",
                "\"" + jars + "api-5.2.0-jdk90.jar:" + jars + "runtime-5.2.0-jdk90.jar\"",
                "\"--enable-preview\"");
        assertThat(launch("--device", "cpu").lines()).doesNotContain(argfile);
        assertThat(box.mavenRuns()).hasSize(1);

        Sandbox.write(sdk.resolve("share/java/graalJars/compiler.jar"), "another release");
        launch().expect(0);
        assertThat(box.mavenRuns()).hasSize(2);
    }

    @Test
    void goesOnWithoutAnSdkThatIsIncompleteOrLacksItsJdk() throws Exception {
        Path sdk = box.sdk("sdk", 95);
        environment.put("TORNADOVM_HOME", sdk.toString());
        assertRunsWithoutTornado("needs JDK 95");
        Files.delete(sdk.resolve("tornado-argfile.template"));
        assertRunsWithoutTornado("lacks tornado-argfile.template");
    }

    @Test
    void namesAnSdkOfAnotherMajorVersionAndDoesNotBuildWithIt() throws Exception {
        Path sdk = box.sdk("sdk", "8.2.0-jdk90");
        Files.delete(sdk.resolve("tornado-argfile.template"));
        environment.put("TORNADOVM_HOME", sdk.toString());
        assertRunsWithoutTornado("holds TornadoVM 8.2.0-jdk90, but Greenkhorn needs version 5");
        assertThat(box.mavenRuns()).singleElement().asString().doesNotContain("-Dtornado");
    }

    @Test
    void goesOnWithoutAnSdkThatStopsTheJvm() throws Exception {
        environment.put("TORNADOVM_HOME", box.sdk("sdk", 90).toString());
        environment.put("BOOT_STATUS", "1");
        assertRunsWithoutTornado("./setup-tornado.sh");
    }

    @Test
    void retriesAFailedSdkBuildOnlyWhenTornadoIsNamed() throws Exception {
        environment.put("TORNADOVM_HOME", box.sdk("broken", 90).toString());
        assertRunsWithoutTornado("failed (see ");
        assertRunsWithoutTornado("failed (see ");
        assertThat(box.mavenRuns()).hasSize(2);
        launch("--device=tornado");
        assertThat(box.mavenRuns()).hasSize(3);
    }

    private void assertRunsWithoutTornado(String reason) throws Exception {
        Result result = launch().expect(0);
        assertThat(result.err()).contains("without TornadoVM", reason);
        assertThat(result.lines()).startsWith(box.jdk(91) + "/bin/java").noneMatch(flag -> flag.startsWith("@"));
    }
}
