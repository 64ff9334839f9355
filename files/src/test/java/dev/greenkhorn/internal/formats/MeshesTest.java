package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.ning.compress.lzf.LZFEncoder;
import dev.greenkhorn.Measure;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Meshes and scans are read as their vertices. In the texts here, a bar ends a line. */
class MeshesTest {
    private static final double[][] POINTS = {{0, 0.5, 1}, {2, 0, -1}, {0, 3, 4}};
    private static final String ROWS = "0 0.5 1|2 0 -1|0 3 4|";
    private static final String PCD = "# .PCD v0.7|VERSION 0.7|FIELDS n x y z|SIZE 1 4 4 4|TYPE U F F F|COUNT 2 1 1 1|"
            + "WIDTH 3|HEIGHT 1|VIEWPOINT 0 0 0 1 0 0 0|POINTS 3|DATA ";
    private static final String PLY = "element vertex 3|property float x|property float y|property float z|"
            + "element face 1|property list uchar int vertex_indices|property uchar red|end_header|";
    private static final String FACET = "facet normal 0 0 1|outer loop|vertex 0 0.5 1|vertex 2 0 -1|vertex 0 3 4|"
            + "endloop|endfacet|";
    private static final String VTK = "# vtk DataFile Version 3.0||ASCII|DATASET POLYDATA|";

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();
    private final Inputs inputs = new Inputs(warning -> warnings.add(warning.toString()));

    @ParameterizedTest
    @ValueSource(strings = {"v 0 0.5 1|v 2 0 -1|v 0 3 4|vn 0 0 1|vt 0 1|f 1/1/1 2/1/1 3/1/1|",
        "# a|mtllib a.mtl|o b|v 0 0.5 1 9 9 9|v\t2 0 -1 9 9 9 # c|v 0 3 4 9 9 9|s off|f -1 -2 -3",
        "v 0 0.5 \\|1|v 2 0 -1|v 0 3 4|f 1 2 3|",
        "OFF|3 1 0|" + ROWS + "3 0 1 2|", "# a|OFF3 1 0|" + ROWS + "3 0 1 2 255 0 0|",
        "NOFF|# a|3 0|0 0.5 1 0 0 1|2 0 -1 0 0 1|0 3 4 0 0 1|",
        "solid a|" + FACET + FACET + "endsolid a|", PCD + "ascii|7 7 0 0.5 1|7 7 2 0 -1|7 7 0 3 4|",
        VTK + "POINTS 3 float|0 0.5 1 2|0 -1 0 3 4|POLYGONS 1 4|3 0 1 2|",
        "ply|format ascii 1.0|" + PLY + ROWS + "3 0 1 2 3 1 1 1|", "ply|format ascii 1.0|" + PLY + ROWS + "3 0 1 2|",
        "[[0, 0.5, 1],|[2, 0, -1], [0, 3, 4e0]]", "{\"cloud\": [[0, 0.5, 1], [2, 0, -1], [0, 3, 4]]}"})
    void readsTheVertices(String text) throws IOException {
        for (String end : List.of("\n", "\r\n", "\r")) {
            byte[] bytes = ((end.length() == 2 ? "\ufeff" : "") + text.replace("|", end))
                    .getBytes(StandardCharsets.UTF_8);
            assertThat(read(bytes)).isDeepEqualTo(POINTS);
            assertThat(read(CloudFiles.gzip(bytes))).isDeepEqualTo(POINTS);
        }
        assertThat(warnings).isEmpty();
    }

    @Test
    void readsBinaryFormsAndRefusesThemCutOff() throws IOException {
        ByteBuffer stl = little(134).put(lines("solid, though binary")).putInt(80, 1).putFloat(84, 1).position(96);
        ByteBuffer pcd = little(42);
        ByteBuffer columns = little(42);
        ByteBuffer vtk = ByteBuffer.allocate(72);
        for (int e = 0; e < 9; e++) {
            float value = (float) POINTS[e / 3][e % 3];
            stl.putFloat(value);
            pcd.putFloat(e / 3 * 14 + 2 + e % 3 * 4, value);
            columns.putFloat(6 + e % 3 * 12 + e / 3 * 4, value);
            vtk.putDouble(value);
        }
        // PCD has the block of LZF without its header of 7 bytes.
        byte[] lzf = LZFEncoder.safeEncode(columns.array());
        ByteBuffer block = little(lzf.length + 1).putInt(lzf.length - 7).putInt(42).put(lzf, 7, lzf.length - 7);
        for (byte[] whole : List.of(stl.array(), CloudFiles.join(lines(PCD + "binary|"), pcd.array()),
                CloudFiles.join(lines(PCD + "binary_compressed|"), block.array()),
                CloudFiles.join(lines(VTK.replace("ASCII", "BINARY") + "POINTS 3 double|"), vtk.array()))) {
            assertThat(read(whole)).isDeepEqualTo(POINTS);
            assertThat(read(CloudFiles.gzip(whole))).isDeepEqualTo(POINTS);
            assertThatThrownBy(() -> read(Arrays.copyOf(whole, whole.length - 3))).isInstanceOf(FileException.class);
        }
    }

    @Test
    void leavesOutTheMissedPixelsOfAScan() throws IOException {
        Path path = Files.write(folder.resolve("a"),
                lines("FIELDS x y z mass|POINTS 3|DATA ascii|1 2 3 4|nan nan nan 0|5 6 7 8|"));
        Measure scan = inputs.morePoints(path);
        assertThat(scan.points()).isDeepEqualTo(new double[][] {{1, 2, 3}, {5, 6, 7}});
        assertThat(scan.weights()).containsExactly(4, 8);
        assertThat(inputs.labels(path).get(0).texts().apply(1)).isEqualTo("2");
        assertThat(warnings).singleElement().asString().contains("1 of its 3 points are NaN");
    }

    @Test
    void onlyWarnsOfAFaultAfterASoundPlyFace() throws IOException {
        ByteBuffer data = little(36 + 13 + 4);
        Arrays.stream(POINTS).flatMapToDouble(Arrays::stream).forEach(value -> data.putFloat((float) value));
        data.put((byte) 3).putInt(0).putInt(1).putInt(2);
        assertThat(read(CloudFiles.join(lines("ply|format binary_little_endian 1.0|" + PLY), data.array())))
                .isDeepEqualTo(POINTS);
        assertThat(read(lines("ply|format ascii 1.0|" + PLY + ROWS + "3 0 1 2 9|3 2 1 0 9|"))).isDeepEqualTo(POINTS);
        assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("after its 3 vertices"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', value = {
        "v 0 0 0|v 1 1 1|v 2 2 2|v 3 3;line 4: an OBJ vertex", "v 0 0 0|v 1 1 1|v 2 2 2|f 1 2 4|;uses vertex 4",
        "v 0 0 0|v 1 1 1|v 2 2 2|vn 0 0 1|w 1 1 1|;'w' is not an OBJ", "OFF|4 0 0|" + ROWS + ";cut off",
        "OFF|2 0 0|" + ROWS + ";more data", "OFF|2 1 0|0 0 0|1 1 1|0.5 2 2|;not a count",
        "4OFF|1 0 0|1 2 3 4|;three dimensions", "solid a|" + FACET + ";cut off",
        PCD + "ascii|" + ROWS + ";it has 3 values", VTK + "POINTS 2 float|" + ROWS + ";more points",
        "# vtk DataFile Version 2.0|a|ASCII|DATASET STRUCTURED_POINTS|;lists no points",
        "ply|format ascii 1.0|" + PLY + ROWS + "0.5 1 2|;a list claims",
        "[[1, 2], [3]];not a rectangular", "[[1, 2], 3];not a rectangular", "[3, [1, 2]];not a rectangular",
        "[[1, null]];not a rectangular", "[{\"x\": 1, \"y\": 2}];not a rectangular", "[[1, 2],|[3, 4],|;cut off",
        "// a|[|[1, 2, 3],|[4, 5, 6]|];JSON below other text",
        "[1, 2]|[3, 4];JSON Lines", "{\"x\": [1, 2], \"y\": [3, 4]};choose one",
        "{\"type\": \"MultiPoint\", \"coordinates\": [[2.3, 48.9]]};GeoJSON",
        "<?xml version=\"1.0\"?>|<VTKFile type=\"PolyData\">|" + ROWS + ";VTK's XML",
        "<?xml version=\"1.0\"?>|<kml>|" + ROWS + ";XML or HTML", "$MeshFormat|2.2 0 8|;Gmsh",
        "*HEADING|a|*NODE|1, 0.5, 0.5|;Abaqus", "VARIABLES = X, Y, Z|ZONE I=3|" + ROWS + ";Tecplot",
        "P2|# a|3 1|255|1 2 3|;Netpbm", "ncols 3|nrows 3|cellsize 1|" + ROWS + ";Esri",
        "@RELATION a|@data|1,2|;ARFF", "1 1:0.5 3:0.25|;LIBSVM", "NAME: a|NODE_COORD_SECTION|1 5 6|;TSPLIB",
        "ATOM      1  N   MET A   1  1.5 2.5 3.5|;PDB", "2 3 0 0|0 1.5 1 1|1 2 2 2|;TetGen",
        "LASF\1\1;LAS", "PAR1\25\4a;Parquet", "\200\4\225a;pickle", "CDF\1a;netCDF", "\3757zXZ\0a;xz"})
    void refusesWithTheReason(String text, String reason) {
        assertThatThrownBy(() -> read(lines(text))).isInstanceOf(FileException.class).hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"f 0 0.5 1|g 2 0 -1|v 0 3 4|", "[m] [s] [kg]|" + ROWS, "[2024] survey|x y z|" + ROWS,
        "P1 0 0.5 1|P2 2 0 -1|P3 0 3 4|", "OFF ON IDLE|" + ROWS, "# name: a|# type: survey|" + ROWS})
    void leavesATableThatLooksAlike(String text) throws IOException {
        assertThat(read(lines(text))).isDeepEqualTo(POINTS);
    }

    private static ByteBuffer little(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static byte[] lines(String text) {
        return CloudFiles.latin(text.replace('|', '\n'));
    }

    private double[][] read(byte[] bytes) throws IOException {
        Files.deleteIfExists(folder.resolve("mesh"));
        return inputs.morePoints(Files.write(folder.resolve("mesh"), bytes)).points();
    }
}
