package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Measure;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** HDF5, MAT and Octave files. The binary ones, and their values, come from make_fixtures.py among the resources. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "a path cannot hold a colon")
class NamedArraysTest {
    private static final double[][] POINTS = {{1, 2}, {3, 0}, {200, 6}};
    private static final String MATRIX = "# type: matrix\n# rows: 3\n# columns: 2\n 1 2\n 3 0\n 200 6\n\n\n";
    private static final String OCTAVE = "# Created by Octave 7.3.0\n# name: X\n" + MATRIX
            + "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 2\n"
            + "# name: t\n# type: sq_string\n# elements: 1\n# length: 3\n7 8\n\n\n# name: X\n" + MATRIX
            + "# name: c\n# type: cell\n# rows: 1\n# columns: 1\n# name: <cell-element>\n" + MATRIX
            + "# name: I\n# type: int32 matrix\n# ndims: 2\n 3 2\n 1\n 3\n 200\n 2\n 0\n 6\n\n\n"
            + "# name: S\n# type: sparse matrix\n# nnz: 1\n# rows: 3\n# columns: 2\n1 1 5\n\n\n"
            + "# name: cut\n# type: matrix\n# rows: 3\n# columns: 2\n 1 2\n";

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();
    private final Inputs inputs = new Inputs(warning -> warnings.add(warning.toString()));

    @ParameterizedTest
    @ValueSource(strings = {"arrays.h5:plain", "arrays.h5.gz:/plain", "arrays.h5:group/unsigned", "arrays.h5:big",
        "arrays.h5:soft", "arrays.h5:gzip", "arrays.h5:lzf", "arrays.h5:packed", "cells.h5ad:obsm/X_pca",
        "cells.h5ad:X_pca", "cells.h5ad:obsm/frame", "cells.h5ad:X", "cells.h5ad:layers/columns", "v73.mat:X",
        "v7.mat:X", "v7.mat:bytes", "v7.mat:s.p", "v7.mat:c/2", "one.mat", "octave:X", "octave:s.X", "octave:c/1",
        "octave:I"})
    void readsThePoints(String name) throws IOException {
        assertThat(inputs.morePoints(path(name)).points()).isDeepEqualTo(POINTS);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"arrays.h5:volume", "v73.mat:V", "v7.mat:V"})
    void keepsTheOrderOfTheAxes(String name) throws IOException {
        assertThat(inputs.morePoints(path(name)).weights())
                .containsExactly(IntStream.range(0, 24).mapToDouble(e -> e / 276.0).toArray(), within(1e-16));
        assertThat(inputs.costs(path(name)).shape()).containsExactly(2, 3, 4);
    }

    @Test
    void labelsCellsAndRefusesASparseCost() throws IOException {
        inputs.points(List.of(path("cells.h5ad:obsm/X_pca")), false);
        assertThat(inputs.labels(0).get(0).texts().apply(2)).isEqualTo("w");
        assertThatThrownBy(() -> inputs.costs(path("cells.h5ad:X"))).hasMessageContaining("gaps could be zero costs");
    }

    @ParameterizedTest
    @CsvSource({"obs/day,11,10,10.5", "obs/stage,11,10,10.5", "level,200,130,7"})
    void readsValuesAndNotTheirCodes(String name, double first, double second, double third) throws IOException {
        assertThat(inputs.morePoints(path("layouts.h5:" + name)).points())
                .isDeepEqualTo(new double[][] {{first}, {second}, {third}});
    }

    @Test
    void readsASparseMatrixThatIsOnePercentDense() throws IOException {
        Measure cells = inputs.morePoints(path("layouts.h5:X"));
        assertThat(cells.size()).isEqualTo(2600);
        assertThat(cells.points()[2599]).containsExactly(
                IntStream.range(0, 10000).mapToDouble(gene -> gene % 100 == 99 ? 1 : 0).toArray());
    }

    @Test
    void warnsWhereMatlabsRowsMayNotBePoints() throws IOException {
        assertThat(inputs.morePoints(path("v7.mat:row")).points()).isDeepEqualTo(new double[][] {{1}, {3}, {200}});
        assertThat(inputs.morePoints(path("v7.mat:wide")).size()).isEqualTo(2);
        assertThat(inputs.weights(path("v7.mat:row")).weights()).containsExactly(1, 3, 200);
        assertThat(inputs.weights(path("v7.mat:top")).weights()).containsExactly(0x1p63);
        assertThat(warnings).hasSize(2);
        assertThat(warnings.get(0)).contains("3 points in one dimension");
        assertThat(warnings.get(1)).contains("save the transpose");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', value = {"cells.h5ad;'obsm/X_pca', 'obsm/frame', 'X'",
        "cells.h5ad:X/data;no such array", "cells.h5ad:obs/kind;not a full array", "arrays.h5:outside;is a link",
        "arrays.h5:complex;complex numbers", "arrays.h5:holes;never written", "arrays.h5:wide;maxshape",
        "arrays.h5:huge;swell", "arrays.h5:missing;found NaN", "v73.mat:title;not a full matrix", "v7.mat;choose one",
        "v7.mat:s;holds 'p'", "v7.mat:complex;not a full matrix", "v7.mat:sparse;C(C == 0) = Inf",
        "octave:S;C(C == 0) = Inf", "layouts.h5:obs/kind;not the codes", "layouts.h5:gap;found NaN",
        "layouts.h5:matrix/data;one part of a sparse matrix", "layouts.h5;a sparse matrix that is not read",
        "v4.mat;version 4", "octave;'X', 's/t', 's/X', 'c/1'", "octave:S;'sparse matrix'", "octave:cut;cut off"})
    void refusesWithTheReason(String name, String reason) {
        assertThatThrownBy(() -> inputs.morePoints(path(name))).isInstanceOf(FileException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void verifiesTheChecksumOfAnHdf5Chunk() throws IOException {
        assertThat(inputs.weights(path("arrays.h5:summed")).weights()).containsExactly(1234.5, 2, 3);
        byte[] bytes = bytes("arrays.h5");
        byte[] first = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putDouble(1234.5).array();
        bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf(new String(first, StandardCharsets.ISO_8859_1))]++;
        Path changed = Path.of(Files.write(folder.resolve("changed"), bytes) + ":summed");
        assertThatThrownBy(() -> inputs.weights(changed)).hasMessageContaining("checksum is wrong");
        Path cut = Path.of(Files.write(folder.resolve("cut"), Arrays.copyOf(bytes, bytes.length - 1)) + ":plain");
        assertThatThrownBy(() -> inputs.morePoints(cut)).hasMessageContaining("cut off");
    }

    @Test
    void refusesACompressedMatFileThatIsCutOrChanged() throws IOException {
        byte[] whole = bytes("one.mat");
        for (int at = 128; at < whole.length; at++) {
            byte[] changed = whole.clone();
            changed[at] ^= 1;
            for (byte[] bytes : List.of(changed, Arrays.copyOf(whole, at))) {
                Path path = Files.write(Files.createTempFile(folder, "", ".mat"), bytes);
                assertThatThrownBy(() -> inputs.morePoints(path), "byte %d", at).isInstanceOf(FileException.class);
            }
        }
    }

    @Test
    void aTableHasNoNamedArrays() throws IOException {
        Path path = Path.of(Files.writeString(folder.resolve("a.csv"), "1,2\n") + ":x");
        assertThatThrownBy(() -> inputs.morePoints(path)).hasMessageContaining("no named arrays");
    }

    private Path path(String name) throws IOException {
        String file = name.split(":", -1)[0];
        Files.write(folder.resolve(file), file.equals("octave") ? CloudFiles.latin(OCTAVE) : bytes(file));
        return folder.resolve(name);
    }

    /** A resource, which is unpacked if only its gzipped form is there. */
    static byte[] bytes(String file) throws IOException {
        InputStream plain = NamedArraysTest.class.getResourceAsStream(file);
        try (InputStream in = plain != null ? plain
                : new GZIPInputStream(NamedArraysTest.class.getResourceAsStream(file + ".gz"))) {
            return in.readAllBytes();
        }
    }
}
