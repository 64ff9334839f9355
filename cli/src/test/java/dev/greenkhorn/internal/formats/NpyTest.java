package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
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
        "<f8;0, 2;00;entries", "<c16;1, 1;00;astype", "|O;1, 1;00;astype", "|u1;1, 1;0000;data follow",
        "<f2;1, 2;0000007e;index [0, 1]: found NaN", "|u1;2,;0000;two or more axes"})
    void refusesWhatItCannotRead(String type, String shape, String hex, String message) throws IOException {
        Path file = file(1, type, "False", shape, hex);
        assertThatThrownBy(() -> inputs.costs(file)).isInstanceOf(FileException.class)
                .hasMessageContaining("a.npy").hasMessageContaining(message);
    }

    private Measure points(Path file) {
        return inputs.points(List.of(file), false).get(0);
    }

    private Path file(int version, String type, String fortran, String shape, String hex) throws IOException {
        String header = "{'descr': '" + type + "', 'fortran_order': " + fortran + ", 'shape': (" + shape + "), }\n";
        String start = Npy.MAGIC + (char) version + '\0' + (char) header.length() + (version == 1 ? "\0" : "\0\0\0");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write((start + header).getBytes(StandardCharsets.ISO_8859_1));
        bytes.write(HexFormat.of().parseHex(hex));
        return Files.write(folder.resolve("a.npy"), bytes.toByteArray());
    }
}
