package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** File t is one cloud moved by t, so the divergence between files s and t is (s − t)² at any η. */
class PairwiseTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @BeforeEach
    void writeFiles() throws IOException {
        for (int t : new int[] {0, 1, 3}) {
            Files.writeString(folder.resolve(t + ".csv"), "x,y,weight\n" + t + ",0,0.25\n" + (t + 2) + ",1,0.75\n");
        }
        Files.writeString(folder.resolve("nan.csv"), "x,y\n1,nan\n");
        Files.writeString(folder.resolve("heavy.csv"), "x,y,weight\n1,2,7\n");
        Files.writeString(folder.resolve("flat.csv"), "1\n2\n");
    }

    private int run(String names, String... flags) {
        return Main.run(Stream.of(Stream.of("pairwise", "--tolerance", "1e-10"), Stream.of(flags),
                Stream.of(names.split(" ")).map(name -> folder.resolve(name + ".csv").toString())).flatMap(s -> s)
                .toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
    }

    /** A file that is not a number has an empty row and column. */
    private static void assertMatrix(String csv, String names) {
        String[] files = names.split(" ");
        List<String[]> rows = csv.lines().skip(1).map(line -> line.split(",", -1)).toList();
        assertThat(rows).hasSize(files.length);
        for (int i = 0; i < files.length; i++) {
            for (int j = 0; j < files.length; j++) {
                if ((files[i] + files[j]).matches("\\d\\d")) {
                    assertThat(Double.parseDouble(rows.get(i)[j + 1])).isCloseTo(
                            Math.pow(Integer.parseInt(files[i]) - Integer.parseInt(files[j]), 2), within(1e-9));
                } else {
                    assertThat(rows.get(i)[j + 1]).isEmpty();
                }
            }
        }
    }

    @Test
    void printsTheMatrix() {
        assertThat(run("0 1 3")).isZero();
        assertMatrix(out.toString(), "0 1 3");
    }

    @Test
    void badFilesAreReportedAndLoseNothingElse() throws IOException {
        String names = "flat heavy 0 nan 1 missing 3";
        assertThat(run(names, "--out", folder.toString(), "--json")).isEqualTo(2);
        assertMatrix(Files.readString(folder.resolve("divergences.csv")), names);
        assertThat(err.toString()).contains("flat.csv", "heavy.csv", "nan.csv", "missing.csv");
        assertThat(out.toString()).contains("null", "\"faults\"", "--normalize").doesNotContain("Problem.");
    }

    @Test
    void aSolveThatStopsShortLeavesAGap() {
        assertThat(run("0 1", "--max-iterations", "0")).isEqualTo(3);
        assertThat(out.toString().lines().skip(1)).hasSize(2).allMatch(line -> line.endsWith(".csv,,"));
    }
}
