package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which part of an NPZ or PLY file is taken, and what is refused. */
class NpzAndPlyTest {
    private static final String XY = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\n";

    @TempDir
    Path folder;

    private final Inputs inputs = new Inputs(warning -> { });
    private final CloudFiles files = new CloudFiles(0);

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "a path cannot hold a colon")
    void aNameOrARoleChoosesAnArray() throws IOException {
        Path path = Files.write(folder.resolve("a.npz"), files.zip(Map.of("b.npy", files.npy("f8", false, "1, 2", 1, 2),
                "weights.npy", files.npy("u1", false, "2,", 3, 4), "cost.npy", files.npy("i2", false, "1, 1", 5))));
        assertThat(inputs.morePoints(Path.of(path + ":b")).points()).isDeepEqualTo(new double[][] {{1, 2}});
        assertThat(inputs.readings().get(0)).endsWith("array: 'b'; not used: 'cost', 'weights'");
        assertThat(inputs.weights(path).weights()).containsExactly(3, 4);
        assertThat(inputs.costs(path).shape()).containsExactly(1, 1);
        assertThatThrownBy(() -> inputs.morePoints(Path.of(path + ":c")))
                .hasMessageContaining("'b', 'cost', 'weights'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', value = {"points.npy w.npy;f8;1,;'points', 'w'",
        "data.npy format.npy shape.npy indices.npy;f8;1,;sparse", "a.npy;O;1,;pickled", "xl/a.xml;f8;1,;workbook",
        "a.npy;f8;1000000, 1000000;swell", "a.npy;u1;30000000,;swell", "a.npy;f8;1000,;cut off"})
    void refusesAnArchive(String names, String type, String shape, String message) throws IOException {
        Map<String, byte[]> members = new HashMap<>();
        List.of(names.split(" ", -1)).forEach(name -> members.put(name, files.npy(type, false, shape)));
        refuses(files.zip(members), message);
    }

    @Test
    void refusesWeightsOfAnotherLength() throws IOException {
        refuses(files.zip(Map.of("points.npy", files.npy("f8", false, "1, 2", 1, 2),
                "weights.npy", files.npy("f8", false, "2,", 1, 2))), "1 points, but 2 weights");
    }

    @Test
    void refusesGzipThatWouldSwell() throws IOException {
        refuses(CloudFiles.gzip(files.npy("u1", false, "1000, 1000, 1000")), "swell");
        refuses(CloudFiles.gzip(CloudFiles.latin(XY.replace("2", "999999999") + "end_header\n")), "swell");
    }

    @Test
    void saysWhatItSkipsAndMatchesCoordinatesByName() throws IOException {
        Path table = Files.writeString(folder.resolve("a.csv"), "y,x\n0.5,0.25\n");
        Path ply = Files.writeString(folder.resolve("a.ply"), "\ufeff" + XY + "property float nx\nproperty uchar mass\n"
                + "element face 1\nproperty list uchar int v\nend_header\n1 2 nan 5\n\n3 4 0 6\n2 0 1");
        assertThat(inputs.points(List.of(table, ply), false).get(1).points())
                .isDeepEqualTo(new double[][] {{2, 1}, {4, 3}});
        assertThat(inputs.readings().get(1)).endsWith("'y', 'x'; weights: 'mass'; not used: 'nx', 'face'");
        assertThat(inputs.weights(ply).weights()).containsExactly(5, 6);
        assertThatThrownBy(() -> inputs.costs(ply)).hasMessageContaining("not costs");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', value = {"end_header|1 2|;cut off",
        "end_header|1 2|3 4|5 6|;more data", "end_header|1 2 3|4|;line 7: it has 3 values",
        "end_header|1 2|3 nan|;line 8: 'nan' is not a number", "1 2|3 4|;'1 2' does not belong",
        "property float x|end_header|;once each", "property half w|;'half' is not a PLY type",
        "property int mass|property int weight|end_header|;rename all but one",
        "property int mass|end_header|1 2 1|3 4 -1|;vertex 1, property 'mass': found -1",
        "element none 999999999999999999|element face 999999999999999|property int a|end_header|1 2|3 4|;cut off"})
    void refusesAPlyFile(String rest, String message) throws IOException {
        refuses(CloudFiles.latin(XY + rest.replace('|', '\n')), message);
    }

    @Test
    void refusesAPlyHeaderWithoutEndOrInUtf16() throws IOException {
        refuses(CloudFiles.latin(XY + "comment " + "a".repeat(1 << 21)), "line is longer");
        refuses(CloudFiles.latin(XY + "comment\n".repeat(1 << 18)), "header is longer");
        refuses((XY + "end_header\n1 2\n3 4\n").getBytes(StandardCharsets.UTF_16), "UTF-16");
    }

    private void refuses(byte[] bytes, String message) throws IOException {
        Path path = Files.write(folder.resolve("bad"), bytes);
        assertThatThrownBy(() -> inputs.morePoints(path)).isInstanceOf(FileException.class)
                .hasMessageContaining(message);
    }
}
