package dev.greenkhorn.internal.formats.numpy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes follow NumPy's description of the format, and IEEE 754. */
class NpyTest {
    @TempDir
    Path folder;

    private final Inputs inputs = new Inputs(warning -> { });

    @ParameterizedTest
    @CsvSource({"1,<f8,000000000000f8bf,-1.5", "2,>f8,bff8000000000000,-1.5", "3,<f4,0000c03f,1.5", "1,<f2,00be,-1.5",
        "1,|u1,ff,255", "1,|i1,ff,-1", "1,>i2,fffe,-2", "1,<u4,ffffffff,4294967295", "1,<i8,feffffffffffffff,-2"})
    void readsEachVersionAndType(int version, String type, String hex, double value) throws IOException {
        assertThat(points(file(version, type, "False", "1,", hex)).points())
                .isDeepEqualTo(new double[][] {{value}});
    }

    @Test
    void turnsColumnOrderIntoRowOrder() throws IOException {
        CostTensor cost = inputs.costs(file(1, "|u1", "True", "2, 3, 2", "00060208040a01070309050b"));
        double[] values = new double[12];
        cost.read(0, 12, values, 0);
        assertThat(cost.shape()).containsExactly(2, 3, 2);
        assertThat(values).containsExactly(IntStream.range(0, 12).asDoubleStream().toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', value = {"<f8;40000, 40000;00;cut off", "<f8;9999999999, 9999999999;00;entries",
        "<f8;0, 2;00;entries", "<c16;1, 1;00;column_stack", "|O;1, 1;00;astype", "|u1;1, 1;0000;data follow",
        "<f2;1, 2;0000007e;index [0, 1]: found NaN", "|u1;2,;0000;two or more axes"})
    void refusesWhatItCannotRead(String type, String shape, String hex, String message) throws IOException {
        Path file = file(1, type, "False", shape, hex);
        assertThatThrownBy(() -> inputs.costs(file)).isInstanceOf(FileException.class)
                .hasMessageContaining("a.npy").hasMessageContaining(message);
    }

    /** The files are sparse, and hold 2 × 47,000 × 23,000 entries, which is past 2³¹. */
    @ParameterizedTest
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it cannot delete a mapped file")
    @CsvSource({"<f8,False,000000000000f8bf,-1.5", ">f8,True,bff8000000000000,-1.5", "<f4,True,0000c03f,1.5",
        ">f2,False,be00,-1.5", "|u1,False,ff,255", "|b1,True,01,1", ">i2,True,fffe,-2",
        "<u4,False,ffffffff,4294967295"})
    void mapsAHugeTensorOfEachTypeAndOrder(String type, String fortran, String hex, double value) throws IOException {
        long[][] marked = {{0, 0, 0}, {1, 46_999, 22_999}, {1, 46_998, 22_999}, {1, 46_999, 0}, {0, 5835, 12_727},
            {0, 5835, 12_728}, {1, 7, 22_900}};
        byte[] entry = HexFormat.of().parseHex(hex);
        Path path = file(2, type, fortran, "2, 47000, 23000", "");
        long start = Files.size(path);
        long entries = 2L * 47_000 * 23_000;
        Set<Long> positions = new HashSet<>();
        try (RandomAccessFile out = new RandomAccessFile(path.toFile(), "rw")) {
            out.setLength(start + entries * entry.length);
            for (long[] at : marked) {
                long position = (at[0] * 47_000 + at[1]) * 23_000 + at[2];
                positions.add(position);
                long place = fortran.equals("True") ? (at[2] * 47_000 + at[1]) * 2 + at[0] : position;
                out.seek(start + place * entry.length);
                out.write(entry);
            }
        }
        // Two of them lie on either side of the first window's end.
        assertThat(positions).contains((1L << 27) - 1, 1L << 27);
        CostTensor cost = inputs.costs(path);
        assertThat(cost.entries()).isEqualTo(entries).isGreaterThan(1L << 31);
        for (long position : positions) {
            long from = Math.min(Math.max(0, position - 3), entries - 7);
            double[] found = new double[8];
            cost.read(from, 7, found, 1);
            assertThat(found).containsExactly(IntStream.range(0, 8)
                    .mapToDouble(i -> i > 0 && positions.contains(from + i - 1) ? value : 0).toArray());
        }
    }

    @Test
    void refusesALargeFileThatGoesOnAfterItsArray() throws IOException {
        Path path = file(1, "|u1", "False", "1100, 1000", "00".repeat(1_100_001));
        assertThatThrownBy(() -> inputs.costs(path)).hasMessageContaining("data follow");
    }

    @Test
    void loadsALargeGzippedFile() throws IOException {
        Path zipped = folder.resolve("a.npy.gz");
        try (GZIPOutputStream out = new GZIPOutputStream(Files.newOutputStream(zipped))) {
            Files.copy(file(1, "|u1", "False", "1100, 1000", "00".repeat(1_099_999) + "07"), out);
        }
        double[] last = new double[2];
        inputs.costs(zipped).read(1_099_998, 2, last, 0);
        assertThat(last).containsExactly(0, 7);
    }

    private Measure points(Path file) {
        return inputs.points(List.of(file), false).get(0);
    }

    private Path file(int version, String type, String fortran, String shape, String hex) throws IOException {
        String header = "{'descr': '" + type + "', 'fortran_order': " + fortran + ", 'shape': (" + shape + "), }\n";
        String start = NpyHeader.MAGIC + (char) version + '\0' + (char) header.length()
                + (version == 1 ? "\0" : "\0\0\0");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write((start + header).getBytes(StandardCharsets.ISO_8859_1));
        bytes.write(HexFormat.of().parseHex(hex));
        return Files.write(folder.resolve("a.npy"), bytes.toByteArray());
    }
}
