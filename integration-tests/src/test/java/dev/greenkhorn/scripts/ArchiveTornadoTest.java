package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.scripts.Shell.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the archive is built with an SDK, and how it finds one. PackagesTest solves from the real archive. */
class ArchiveTornadoTest {
    private static final String LAUNCHER = "bin/greenkhorn";
    private static final String PREVIEW = "--enable-preview";

    private Sandbox box;
    private Map<String, String> environment;
    private Path gpuJar;
    private Path sdk;

    /** Adds the archive's own files to the scratch checkout, which already has the scripts that both share. */
    @BeforeEach
    void setUp(@TempDir Path scratch) throws Exception {
        box = new Sandbox(scratch);
        Files.createDirectory(box.checkout.resolve("bin"));
        Files.copy(Shell.CHECKOUT.resolve("cli/src/archive/" + LAUNCHER), box.checkout.resolve(LAUNCHER),
                StandardCopyOption.COPY_ATTRIBUTES);
        Sandbox.write(box.checkout.resolve("greenkhorn-cli.jar"), "");
        gpuJar = box.checkout.resolve("lib/greenkhorn-gpu-solver-0.1.0.jar");
        Sandbox.write(gpuJar, "dev/greenkhorn/internal/gpu/tornado/TornadoBackends.class");
        sdk = box.sdk("an sdk", 90);
        environment = box.shell.environment;
        environment.put("TORNADOVM_HOME", sdk.toString());
    }

    private Result launch(Object... arguments) throws Exception {
        return box.run(LAUNCHER, arguments);
    }

    @Test
    void runsOnTheSdksJdkWithItsFlagsUnlessAnotherDeviceIsNamed() throws Exception {
        Files.delete(box.jdk(90).resolve("bin/javac"));
        Result result = launch("--device", "tornado").expect(0);
        assertThat(result.lines()).startsWith(box.home + "/.jdks/jdk-90/bin/java")
                .contains("-Djava.library.path=" + sdk + "/lib", PREVIEW).endsWith("--device", "tornado");
        assertThat(result.err()).isEmpty();
        assertThat(launch("devices").lines()).contains(PREVIEW);
        assertThat(launch("compare", "--devices", "cpu,tornado").lines()).contains(PREVIEW);
        assertThat(launch("--device=cpu").lines()).startsWith(box.jdk(91) + "/bin/java").doesNotContain(PREVIEW);
    }

    @Test
    void autoLoadsTheSdkOnlyForACardThatOpenClCannotReach() throws Exception {
        Path tool = box.folder.resolve("card/nvidia-smi");
        Sandbox.write(tool, "#!/bin/sh");
        assertThat(tool.toFile().setExecutable(true)).isTrue();
        environment.put("PATH", tool.getParent() + ":" + environment.getOrDefault("PATH", System.getenv("PATH")));
        environment.put("OCL_ICD_VENDORS", tool.getParent().toString());
        assertThat(launch().expect(0).lines()).contains(PREVIEW);
        Sandbox.write(tool.resolveSibling("nvidia.icd"), "libnvidia-opencl.so.1");
        assertThat(launch().expect(0).lines()).doesNotContain(PREVIEW);
    }

    @Test
    void whatTheRuntimePrintsGoesToStandardError() throws Exception {
        environment.put("RUNTIME_NOISE", "clGetPlatformIDs failed");
        Result result = launch("--device", "tornado").expect(0);
        assertThat(result.err()).contains("clGetPlatformIDs failed");
        assertThat(result.lines()).endsWith("tornado").noneMatch(line -> line.contains("clGetPlatformIDs"));
    }

    @Test
    void goesOnWithoutAnSdkThatCannotRunAndSaysWhy() throws Exception {
        assertThat(withoutTornado("none")).isEmpty();
        assertThat(withoutTornado(box.sdk("for another JDK", 95))).contains("without TornadoVM", "needs JDK 95");
        assertThat(withoutTornado(box.sdk("newer", "8.2.0-jdk90"))).contains("8.2.0-jdk90", "needs version 5");
        assertThat(withoutTornado(box.folder.resolve("absent"))).contains("no such folder");
    }

    @Test
    void noticesAnSdkThatWasDamagedAfterAGoodRun() throws Exception {
        assertThat(launch("devices").expect(0).lines()).contains(PREVIEW);
        Sandbox.write(sdk.resolve("share/java/graalJars/compiler.jar"), "cut");
        environment.put("BOOT_STATUS", "1");
        assertThat(withoutTornado(sdk)).contains("does not start with the SDK");
    }

    @Test
    void anArchiveWithoutTheEngineIgnoresTheSdk() throws Exception {
        Sandbox.write(gpuJar, "other classes");
        assertThat(withoutTornado(sdk)).isEmpty();
        assertThat(launch("java-flags").expect(1).err()).contains("built without TornadoVM", "./package.sh");
        assertThat(box.run("setup-tornado.sh", "--from", sdk).expect(1).err()).contains("built without TornadoVM");
    }

    @Test
    void printsTheFlagsForAUsersProgram() throws Exception {
        assertThat(launch("java-flags", "my classes").expect(0).lines()).contains("\"" + PREVIEW + "\"")
                .endsWith("\"-cp\"", "\"" + gpuJar + ":my classes\"");
        environment.put("TORNADOVM_HOME", "none");
        assertThat(launch("java-flags").expect(4).err()).contains("no TornadoVM SDK");
    }

    @Test
    void installsAnSdkWithoutMaven() throws Exception {
        environment.remove("TORNADOVM_HOME");
        environment.put("PROGRAM", "echo '{\"transport_cost\": 0.2689414213, \"engine\": \"tornado:0\"}'");
        box.run("setup-tornado.sh", "--from", sdk).expect(0);
        assertThat(launch("devices").lines()).contains(PREVIEW);
        assertThat(launch("compare", "--devices", "cpu,tornado").lines()).contains(PREVIEW);
        assertThat(box.mavenRuns()).isEmpty();
    }

    @Test
    void packagingUsesTheSdkAndLeavesItOutOnlyIfThereIsNone() throws Exception {
        box.tool("python3", "exit 1");
        assertThat(box.run("package.sh").expect(0).err()).contains("no wheel, since python3 has no pip");
        assertThat(box.mavenRuns()).last().asString().startsWith(box.jdk(90).toString())
                .contains(" package ", "-Dtornado.sdk=" + sdk);
        environment.put("TORNADOVM_HOME", box.sdk("for another JDK", 95).toString());
        assertThat(box.run("package.sh").expect(1).err()).contains("needs JDK 95", "TORNADOVM_HOME=none");
        environment.put("TORNADOVM_HOME", "none");
        assertThat(box.run("package.sh", "install").expect(0).err()).contains("without TornadoVM");
        assertThat(box.mavenRuns()).hasSize(2).last().asString().contains(" install ").doesNotContain("-Dtornado");
    }

    /** Checks that the newest JDK starts without the SDK's flags, and returns the reason that was printed. */
    private String withoutTornado(Object home) throws Exception {
        environment.put("TORNADOVM_HOME", home.toString());
        Result result = launch("devices").expect(0);
        assertThat(result.lines()).startsWith(box.jdk(91) + "/bin/java").doesNotContain(PREVIEW);
        return result.err();
    }
}
