package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cli.Main;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Costs that are larger than the heap, through the command line. */
class MappedCostTest {
    private static final int HEAP_MB = 24;

    @TempDir
    Path folder;

    /**
     * The cost is 0 where the first and last indices have the same parity, and 1 elsewhere, plus a term in the last
     * index. At η = 1 the plan then has mass 1/(1 + e) on the ones, and the term adds its mean.
     */
    @ParameterizedTest
    @CsvSource({"2000 2400,false,auto", "2000 2400,true,greedy", "100 40 1200,false,greedy", "160 170 180,true,auto"})
    void solvesATensorLargerThanTheHeap(String axes, boolean fortran, String method) throws Exception {
        int[] shape = Arrays.stream(axes.split(" ")).mapToInt(Integer::parseInt).toArray();
        int last = shape[shape.length - 1];
        Path file = write(shape, fortran, (i, j) -> (i + j) % 2 + (double) j / last);
        assertThat(Files.size(file)).isGreaterThan(HEAP_MB << 20);
        Jvm jvm = solve(file, "--method", method, "--tolerance", "1e-10").expect(0);
        assertThat(jvm.number("transport_cost"))
                .isCloseTo(1 / (1 + Math.E) + (last - 1.0) / (2 * last), within(1e-9));
    }

    @Test
    void refusesAnEntryThatIsNotANumberByItsPlace() throws Exception {
        Path file = write(new int[] {1100, 1000}, true, (i, j) -> i == 1098 && j == 6 ? Double.NaN : 1);
        assertThat(solve(file).expect(2).err()).contains("cost.npy", "NaN", "row 1099, column 7");
    }

    private Jvm solve(Path file, String... flags) throws Exception {
        Stream<String> command =
                Stream.of("solve", "--cost-file", file.toString(), "--eta", "1", "--device", "cpu", "--json");
        return Jvm.run(folder, Map.of(), List.of("-Xmx" + HEAP_MB + "m", "-XX:+UseSerialGC"), Main.class,
                Stream.concat(command, Stream.of(flags)).toArray(String[]::new));
    }

    /** Takes the cost as a function of the first and last indices. */
    private Path write(int[] shape, boolean fortran, ToDoubleBiFunction<Integer, Integer> cost) throws IOException {
        String header = "{'descr': '>f8', 'fortran_order': " + (fortran ? "True" : "False") + ", 'shape': "
                + Arrays.toString(shape).replace('[', '(').replace(']', ')') + "}\n";
        int entries = Arrays.stream(shape).reduce(1, (a, b) -> a * b);
        int first = shape[0];
        int last = shape[shape.length - 1];
        Path file = folder.resolve("cost.npy");
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            out.writeBytes("\223NUMPY\1\0" + (char) header.length() + "\0" + header);
            for (int e = 0; e < entries; e++) {
                out.writeDouble(fortran ? cost.applyAsDouble(e % first, e / (entries / last))
                        : cost.applyAsDouble(e / (entries / first), e % last));
            }
        }
        return file;
    }
}
