package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.scripts.Shell.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The test script and the CI entry point, with a stand-in for apt. */
class TestScriptTest {
    /** In the form that Surefire 3.5 writes. */
    private static final String REPORT = """
            <testsuite version="3.0.2" name="DeviceTest" tests="4" errors="0" skipped="3">
              <testcase name="ran" classname="DeviceTest" time="0.1"/>
              <testcase name="first" classname="DeviceTest" time="0.0">
                <skipped type="T"><![CDATA[org.opentest4j.TestAbortedException: Assumption failed: no device
                at DeviceTest.first(DeviceTest.java:1)
            ]]></skipped>
              </testcase>
              <testcase name="second" classname="DeviceTest" time="0.0">
                <skipped message="Assumption failed: no device"/>
              </testcase>
              <testcase name="third" classname="DeviceTest" time="0.0">
                <skipped message="needs &quot;doubles&quot; &amp; more"/>
              </testcase>
            </testsuite>
            """;

    private Sandbox box;
    private Path vendors;

    @BeforeEach
    void setUp(@TempDir Path scratch) throws Exception {
        box = new Sandbox(scratch);
        box.tool("shellcheck", "exit 0");
        for (String installed : List.of("oclgrind", "clang-15", "dpkg")) {
            box.tool(installed, "exit 0");
        }
        box.tool("ldconfig", "echo libRusticlOpenCL.so.1");
        // Its tools fail if a file of their name is in the home folder, and print that file.
        box.tool("micromamba", """
                mkdir -p "$5/bin"
                for tool in ruff mypy pytest; do
                    echo '#!/bin/sh' >"$5/bin/$tool"
                    echo '! cat "$HOME/${0##*/}" 2>/dev/null' >>"$5/bin/$tool"
                    chmod +x "$5/bin/$tool"
                done
                """);
        box.tool("id", "echo 0");
        box.tool("apt-get", "echo \"$*\" >>\"$HOME/apt-runs\"");
        vendors = box.folder.resolve("vendors");
        Sandbox.write(vendors.resolve("some.icd"), "driver");
        box.shell.environment.put("OCL_ICD_VENDORS", vendors.toString());
        box.shell.environment.put("OSTYPE", "linux-gnu");
    }

    @Test
    void endsWithThisRunsSkippedSuitesAndTheirReasons() throws Exception {
        Sandbox.write(box.checkout.resolve("core/target/surefire-reports/TEST-Old.xml"), REPORT);
        Sandbox.write(box.home.resolve("TEST-DeviceTest.xml"), REPORT);
        box.tool("mvn", "mkdir -p core/target/surefire-reports; cp \"$HOME\"/*.xml core/target/surefire-reports");
        assertThat(box.run(".ci/run").expect(0).lines()).endsWith(
                "Passed.",
                "Skipped:",
                "  TornadoVM suites: no SDK is installed; run ./setup-tornado.sh",
                "  The kernels on Rusticl: they run only if the arguments select OpenClKernelsTest",
                "  pytest: Maven did not build the module python, which has its jars",
                "  DeviceTest (1 test): needs \"doubles\" & more",
                "  DeviceTest (2 tests): no device");
        assertThat(box.home.resolve("apt-runs")).doesNotExist();
    }

    @Test
    void lintsAndTestsWithTheSdk() throws Exception {
        Path sdk = box.sdk("sdk", 90);
        box.shell.environment.put("TORNADOVM_HOME", sdk.toString());
        box.tool("mvn", """
                echo "$JAVA_HOME $*" >>"$HOME/maven-runs"
                mkdir -p gpu-solver/target/surefire-reports python/target/lib
                touch gpu-solver/target/surefire-reports/TEST-a.OpenClKernelsTest.xml
                """);
        assertThat(box.run("test.sh").expect(0).lines()).endsWith("Nothing was skipped.");
        Path argfile = box.checkout.resolve("target/tornado.args");
        assertThat(box.mavenRuns()).hasSize(2).allSatisfy(run -> assertThat(run).startsWith(box.jdk(90).toString())
                .contains("-Plint", "-Dtornado.sdk=" + sdk, "-Dtornado.argfile=" + argfile));
        assertThat(box.mavenRuns().get(1)).contains("-Dtest=RusticlKernels");
        assertThat(argfile).content().contains("--enable-preview");
    }

    @Test
    void aNamedDeviceRunsTheContractOrFails() throws Exception {
        box.tool("mvn", """
                echo "$*" >>"$HOME/maven-runs"
                mkdir -p gpu-solver/target/surefire-reports
                touch gpu-solver/target/surefire-reports/TEST-a.OpenClKernelsTest.xml
                """);
        assertThat(box.run("test.sh", "--device", "opencl:1").expect(0).lines()).contains("Passed.");
        assertThat(box.mavenRuns()).singleElement().asString()
                .contains("-Dgreenkhorn.test.device=opencl:1", "-Dtest=OpenClKernelsTest,OpenClEngineTest");
        assertThat(box.run("test.sh", "--device", "tornado").expect(1).err()).contains("./setup-tornado.sh");
        assertThat(box.run("test.sh", "--device=cpu").expect(1).err()).contains("needs a GPU");
        box.tool("mvn", "rm -rf gpu-solver/target");
        assertThat(box.run("test.sh", "--device", "opencl").expect(1).out()).contains("did not run on opencl");
        box.tool("mvn", "exit 1");
        assertThat(box.run("test.sh", "--device", "opencl").expect(1).out()).contains("FAILED");
    }

    @Test
    void failsWhenMavenOrShellCheckDoes() throws Exception {
        box.tool("shellcheck", "exit 1");
        assertThat(box.run(".ci/run").expect(1).out()).contains("FAILED: ShellCheck,");
        box.tool("shellcheck", "exit 0");
        box.tool("mvn", "exit 1");
        assertThat(box.run(".ci/run").expect(1).out()).contains("FAILED: Maven,", "after Maven's failure");
    }

    @Test
    void lintsAndTestsThePythonOrSaysWhyNot() throws Exception {
        box.shell.environment.put("GREENKHORN_NO_INSTALL", "1");
        assertThat(box.run("test.sh").expect(0).out()).contains("pytest, Ruff and mypy: they are not");
        box.shell.environment.remove("GREENKHORN_NO_INSTALL");
        Sandbox.write(box.home.resolve("ruff"), "");
        Sandbox.write(box.home.resolve("mypy"), "");
        Sandbox.write(box.home.resolve("pytest"), "SKIPPED [2] tests/test_a.py:7: no driver\n");
        box.tool("mvn", "mkdir -p python/target/lib");
        assertThat(box.run("test.sh").expect(1).out())
                .contains("FAILED: Ruff and mypy and pytest,", "  tests/test_a.py (2 skipped): no driver");
    }

    @Test
    void installsPoclWhereThereIsNoDriverUnlessForbidden() throws Exception {
        Files.delete(vendors.resolve("some.icd"));
        box.shell.environment.put("GREENKHORN_NO_INSTALL", "1");
        assertThat(box.run("test.sh").expect(0).out()).contains("OpenCL devices: there is no driver");
        assertThat(box.home.resolve("apt-runs")).doesNotExist();

        box.shell.environment.remove("GREENKHORN_NO_INSTALL");
        Result result = box.run("test.sh").expect(0);
        assertThat(result.err()).contains("installing pocl-opencl-icd");
        assertThat(result.out()).doesNotContain("OpenCL devices");
        assertThat(box.home.resolve("apt-runs")).content().contains("install -y", "pocl-opencl-icd");
    }
}
