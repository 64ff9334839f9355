package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A user's own program on TornadoVM, compiled and started as docs/gpu.md shows. */
final class UserProgram {
    /** Closed form for the cloud {0, 1} against itself at eta 1. */
    private static final double COST = 1 / (1 + Math.E);

    private UserProgram() {
    }

    /** The shell runs in the folder, and this JVM is the JDK that the SDK needs. */
    static void assertSolvesOnTornado(Shell shell, Path folder, Path launcher) throws Exception {
        Files.writeString(folder.resolve("Main.java"), """
                import dev.greenkhorn.*;
                public class Main {
                    public static void main(String[] args) {
                        Measure two = Measure.uniform(new double[][] {{0}, {1}});
                        Solution solution = Greenkhorn.solve(Problem.of(two, two).withEta(1),
                                Options.defaults().withTolerance(1e-10).withDevice(Device.TORNADO));
                        System.out.println(solution.engine());
                        System.out.println(solution.transportCost());
                    }
                }
                """);
        Path tools = Path.of(System.getProperty("java.home"), "bin");
        Files.writeString(folder.resolve("tornado.args"),
                shell.run(launcher, "java-flags", "my classes").expect(0).out());
        String jars = shell.run(launcher, "java-flags", "--jars").expect(0).out().strip();
        shell.run(tools.resolve("javac"), "-cp", jars, "-d", "my classes", "Main.java").expect(0);
        List<String> printed = shell.run(tools.resolve("java"), "@tornado.args", "Main").expect(0).lines();
        assertThat(printed.get(0)).startsWith("tornado");
        assertThat(Double.parseDouble(printed.get(1))).isCloseTo(COST, within(1e-9));
    }
}
