package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.scripts.Shell.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the launcher's {@code java-flags} prints. EndToEndTest runs a real program with it. */
class JavaFlagsTest {
    private Sandbox box;
    private Path sdk;

    @BeforeEach
    void setUp(@TempDir Path scratch) throws Exception {
        box = new Sandbox(scratch);
        sdk = box.sdk("an sdk", 90);
        box.shell.environment.put("TORNADOVM_HOME", sdk.toString());
    }

    private Result launch(Object... arguments) throws Exception {
        return box.run("greenkhorn", arguments);
    }

    @Test
    void buildsOnceAndPrintsAnArgfileWithTheUsersClassPathLast() throws Exception {
        String jars = launch("java-flags", "--jars").expect(0).out().strip();
        assertThat(Path.of(jars)).isRegularFile().hasFileName("greenkhorn-core-0.1.0.jar");
        Result result = launch("java-flags", "my \"classes\":a\\b.jar").expect(0);
        assertThat(result.lines())
                .contains("\"-Djava.library.path=" + sdk + "/lib\"", "\"--enable-preview\"",
                        "\"--add-modules=jdk.incubator.vector\"")
                .endsWith("\"-cp\"", "\"" + jars + ":my \\\"classes\\\":a\\\\b.jar\"")
                .noneMatch(flag -> flag.contains("MaxRAMPercentage"));
        assertThat(result.err()).contains(box.jdk(90) + "/bin/java");
        assertThat(launch("java-flags").lines()).endsWith("\"" + jars + ":.\"");
        assertThat(box.mavenRuns()).singleElement().asString().contains("-Dtornado.sdk=" + sdk);
    }

    @Test
    void theBuildThatItNamesOutlivesOtherOldBuilds() throws Exception {
        Path jar = Path.of(launch("java-flags", "--jars").expect(0).out().strip());
        Path named = jar.getParent().getParent();
        Path unused = Files.createDirectory(named.resolveSibling("build-unused"));
        for (Path build : List.of(named, unused)) {
            Files.setLastModifiedTime(build, FileTime.fromMillis(0));
        }
        Sandbox.write(box.checkout.resolve(Sandbox.SOURCE), "later\n");
        launch().expect(0);
        assertThat(unused).doesNotExist();
        assertThat(jar).exists();
    }

    @Test
    void printsOnlyTheReasonIfTornadoCannotRun() throws Exception {
        assertRefused("none", "no TornadoVM SDK");
        assertRefused(box.sdk("for another JDK", 95), "needs JDK 95");
        assertRefused(box.sdk("newer", "8.2.0-jdk90"), "TornadoVM 8.2.0-jdk90");
        assertThat(box.mavenRuns()).isEmpty();
        assertRefused(box.sdk("broken", 90), "failed (see ");
    }

    @Test
    void explainsItsArgumentsWithoutBuilding() throws Exception {
        assertThat(launch("java-flags", "--help").expect(0).out()).contains("Usage", "--jars");
        assertThat(launch("java-flags", "--jar").expect(2).err()).contains("got: --jar;");
        assertThat(launch("java-flags", "a", "b").expect(2).err()).contains("one class path");
        assertThat(box.mavenRuns()).isEmpty();
    }

    private void assertRefused(Object home, String reason) throws Exception {
        box.shell.environment.put("TORNADOVM_HOME", home.toString());
        Result result = launch("java-flags").expect(4);
        assertThat(result.err()).contains(reason);
        assertThat(result.out()).isEmpty();
    }
}
