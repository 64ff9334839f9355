package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.scripts.Shell.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** This checkout's scripts with the real Maven, JDK and solver. The tests share their builds, in a scratch folder. */
class EndToEndTest {
    private static final Path LAUNCHER = Shell.CHECKOUT.resolve("greenkhorn");
    /** Closed form for the cloud {0, 1} against itself at eta 1. */
    private static final double COST = 1 / (1 + Math.E);

    @TempDir
    static Path builds;
    @TempDir
    Path folder;
    private Shell shell;

    @BeforeEach
    void setUp() throws Exception {
        shell = new Shell(folder);
        shell.environment.putAll(System.getenv());
        shell.environment.remove("TORNADOVM_HOME");
        shell.environment.put("XDG_DATA_HOME", folder.resolve("user data").toString());
        shell.environment.put("GREENKHORN_BUILD_DIR", builds.resolve("with space").toString());
        Files.writeString(folder.resolve("two points.csv"), "x\n0\n1\n");
    }

    @Test
    void solvesTheExampleOnTheCpu() throws Exception {
        Path examples = Shell.CHECKOUT.resolve("examples");
        Result result = shell.run(LAUNCHER, "solve", examples.resolve("china.csv"), examples.resolve("flower.csv"),
                "--device", "cpu", "--json").expect(0);
        assertThat(result.out().strip()).startsWith("{").endsWith("}");
        assertThat(field(result, "converged")).isEqualTo("true");
        assertThat(field(result, "engine")).startsWith("cpu");
    }

    @Test
    void refusesAMissingFile() throws Exception {
        Result result = shell.run(LAUNCHER, "solve", "two points.csv", "absent.csv").expect(2);
        assertThat(result.err()).contains("absent.csv");
    }

    @Test
    void aBrokenSdkStopsOnlyTheTornadoDevice() throws Exception {
        shell.environment.put("TORNADOVM_HOME", folder.toString());
        assertSolved(solveOn("auto"), "cpu");
        Result named = solveOn("tornado").expect(4);
        assertThat(named.err()).contains("setup-tornado.sh").doesNotContain("\tat ");
    }

    @Test
    void installsARealSdkAndSolvesOnIt() throws Exception {
        String sdk = System.getProperty("tornado.sdk");
        assumeTrue(sdk != null, "no TornadoVM SDK is installed; run ./setup-tornado.sh");
        shell.run(Shell.CHECKOUT.resolve("setup-tornado.sh"), "--from", sdk).expect(0);
        assertSolved(solveOn("tornado"), "tornado");
        assertSolved(solveOn("cpu"), "cpu");
        UserProgram.assertSolvesOnTornado(shell, folder, LAUNCHER);
    }

    private Result solveOn(String device) throws Exception {
        return shell.run(LAUNCHER, "solve", "two points.csv", "two points.csv", "--eta", "1", "--tolerance", "1e-10",
                "--device", device, "--json");
    }

    private static void assertSolved(Result result, String engine) {
        assertThat(field(result.expect(0), "engine")).startsWith(engine);
        assertThat(Double.parseDouble(field(result, "transport_cost"))).isCloseTo(COST, within(1e-9));
    }

    private static String field(Result result, String name) {
        Matcher matcher = Pattern.compile("\"" + name + "\"\\s*:\\s*\"?([^\",}\\s]*)").matcher(result.out());
        assertThat(matcher.find()).as("%s in %s", name, result.out()).isTrue();
        return matcher.group(1);
    }
}
