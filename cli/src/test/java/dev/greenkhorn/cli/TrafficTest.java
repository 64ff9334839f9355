package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.Greenkhorn;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The JSON field {@code traffic}. */
class TrafficTest extends Commands {
    private static void assumeOpenCl() {
        assumeTrue(Greenkhorn.devices().stream()
                .anyMatch(status -> status.device().kind().equals("opencl") && !status.description().isEmpty()),
                "there is no OpenCL device");
    }

    private double traffic(String name) {
        Matcher field = Pattern.compile("\"traffic\" : \\{[^}]*\"" + name + "\" : ([-\\d.E]+)").matcher(out);
        assertThat(field.find()).as("%s in %s%s", name, out, err).isTrue();
        return Double.parseDouble(field.group(1));
    }

    private double bytesAfter(int steps) throws IOException {
        run("solve @a.csv @b.csv --eta 0.1 --method greedy --batch 1 --device opencl --json --max-iterations " + steps);
        assertThat(fields(out)).containsEntry("iterations", Integer.toString(steps));
        return traffic("bytes_to_device") + traffic("bytes_from_device");
    }

    @Test
    void aGreedyStepOfOnePointMovesAtMost16KbAmong12000Points() throws IOException {
        assumeOpenCl();
        Random random = new Random(1);
        for (String name : new String[] {"a.csv", "b.csv"}) {
            Files.write(folder.resolve(name), Stream.generate(() -> random.nextDouble() + "," + random.nextDouble()
                    + "," + random.nextDouble()).limit(12_000).toList());
        }
        assertThat((bytesAfter(220) - bytesAfter(20)) / 200.0).isPositive().isLessThanOrEqualTo(16_000);
    }

    @Test
    void everyCommandReportsTrafficOnlyOnADevice() throws IOException {
        assumeOpenCl();
        for (String command : new String[] {"solve", "divergence", "barycenter", "pairwise"}) {
            assertThat(run(command + " @line.csv @skew.csv --eta 1 --json --device cpu")).isZero();
            assertThat(fields(out)).containsEntry("traffic", "null");
            assertThat(run(command + " @line.csv @skew.csv --eta 1 --json --device opencl")).isZero();
            assertThat(Stream.of("launches", "waits", "bytes_to_device", "bytes_from_device").map(this::traffic))
                    .allMatch(count -> count > 0);
            assertThat(Stream.of("wait_seconds", "compile_seconds").map(this::traffic)).allMatch(time -> time > 0);
            if (!command.equals("pairwise")) {
                assertThat(traffic("wait_seconds") + traffic("compile_seconds"))
                        .isLessThan(Double.parseDouble(fields(out).get("seconds")));
            }
        }
    }

    @Test
    void anOutputFolderOpensWithOrWithoutTraffic() throws IOException {
        assumeOpenCl();
        String solve = "solve @line.csv @skew.csv --eta 1 --json --device opencl --method greedy";
        assertThat(run(solve + " --tolerance 1e-10 --out @first")).isZero();
        assertThat(fields(out)).doesNotContainEntry("iterations", "0");
        String current = Files.readString(folder.resolve("first/result.json"));
        String older = current.replaceFirst("\"traffic\" : \\{[^}]*},", "");
        assertThat(older).doesNotContain("traffic").isNotEqualTo(current);
        for (String result : new String[] {current, older}) {
            Files.writeString(folder.resolve("first/result.json"), result);
            assertThat(run(solve + " --warm-start @first")).isZero();
            assertThat(fields(out)).containsEntry("iterations", "0");
        }
    }
}
