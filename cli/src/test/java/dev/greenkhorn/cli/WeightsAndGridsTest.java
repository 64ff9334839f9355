package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Weights in files of their own, and grids in text. Here ~ ends a line. */
class WeightsAndGridsTest extends Commands {
    @BeforeEach
    void writeInputs() throws IOException {
        write("one.csv", "1");
        write("w.csv", "0.75~0.25");
        array("a.npy", new int[] {2, 4}, 1, 2, 3, 4, 8, 0, 6, 5);
        array("b.npy", new int[] {2, 4}, 9, 1, 0, 2, 1, 1, 7, 3);
    }

    /** Against a lone point at 0, weights of 3/4 at 1 and 1/4 at 3 cost 3/4 + 9/4. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1~3|0.75~0.25||
            1~3|0.75,0.25||
            town,x~Ely,1~Rye,3|town,supply~Rye,0.25~Ely,0.75||
            id,x~17,1~4,3|site,weight~4,0.25~17,0.75||
            id,x~17,1~4,3|site,supply~4,0.25~17,0.75|--weight-column @v.csv=supply|
            x,weight~1,0.5~3,0.5|0.75~0.25||its own weights are replaced
            town,x~Ely,1~Rye,3|town,supply~Hull,0.75~Ely,0.25||only some of its labels
            1~3|,weight~1,0.75~0,0.25||row numbers in another order
            """)
    void takesWeightsBesidePoints(String points, String weights, String flag, String warning) throws IOException {
        write("p.csv", points);
        write("v.csv", weights);
        assertThat(value("transport_cost", "solve @p.csv @0.csv --weights @v.csv --weights @one.csv"
                + (flag == null ? "" : " " + flag))).isCloseTo(3, Offset.offset(1e-9));
        if (warning == null) {
            assertThat(err).isEmpty();
        } else {
            assertThat(err).contains(warning);
        }
    }

    @ParameterizedTest
    @CsvSource({"divergence,divergence", "barycenter,transport_cost"})
    void agreesWithAColumnOfWeights(String command, String field) throws IOException {
        write("p.csv", "x,weight~1,0.75~3,0.25");
        assertThat(value(field, command + " @skew.csv @0.csv --weights @w.csv --weights @one.csv"))
                .isCloseTo(value(field, command + " @p.csv @0.csv"), Offset.offset(1e-9));
    }

    @Test
    void weighsEachFileOfAPairwiseRun() throws IOException {
        write("v.csv", "1~0");
        assertThat(run("pairwise @skew.csv @5.csv --weights @v.csv --weights @one.csv --eta 1")).as(err).isZero();
        String row = out.lines().toList().get(1);
        assertThat(Double.parseDouble(row.substring(row.lastIndexOf(',') + 1))).isCloseTo(16, Offset.offset(1e-6));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @skew.csv @0.csv --weights @w.csv|one --weights for each of the 2 point files
            @skew.csv @0.csv --weights @one.csv --weights @w.csv|it has 1 weights, but
            @a.npy @b.npy --grid --weights @w.csv --weights @w.csv|it is a grid
            @negative.csv @negative.csv --grid|line 2, column 1: found -3
            """)
    void refusesWeightsThatDoNotFit(String arguments, String message) throws IOException {
        write("negative.csv", "1.5,2~-3,4");
        assertThat(run("solve " + arguments)).isEqualTo(2);
        assertThat(err).contains(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,2,3,4~8,0,6,5", "1.0e+00 2.0e+00 3.0e+00 4.0e+00~8.0 0.0 6.0 5.0",
        ",0,1,2,3~0,1,2,3,4~1,8,0,6,5", "\"V1\" \"V2\" \"V3\" \"V4\"~\"1\" 1 2 3 4~\"2\" 8 0 6 5"})
    void readsAMatrixInTextAsTheSameArray(String text) throws IOException {
        write("a.csv", text);
        write("b.csv", "9,1,0,2~1,1,7,3");
        double expected = value("transport_cost", "solve @a.npy @b.npy --grid");
        assertThat(value("transport_cost", "solve @a.csv @b.csv --grid")).isEqualTo(expected);
        assertThat(value("transport_cost", "solve @a.csv @b.npy --grid")).isEqualTo(expected);
        assertThat(err).isEmpty();
    }

    @Test
    void readsOneRowOrColumnAsAHistogram() throws IOException {
        write("row.csv", "5,1,2");
        write("column.csv", "1~4~3");
        array("row.npy", new int[] {3}, 5, 1, 2);
        array("column.npy", new int[] {3}, 1, 4, 3);
        assertThat(value("transport_cost", "solve @row.csv @column.csv --grid"))
                .isEqualTo(value("transport_cost", "solve @row.npy @column.npy --grid"));
    }

    @Test
    void stillReadsPointsBesideAGrid() throws IOException {
        write("named.csv", "x,y~0.5,0.25~0.125,0.75");
        write("bare.csv", "0.5,0.25~0.125,0.75");
        write("a.csv", "1,2,3,4~8,0,6,5");
        double expected = value("transport_cost", "solve @a.csv @named.csv --grid");
        assertThat(value("transport_cost", "solve @bare.csv @a.npy --grid")).isCloseTo(expected, Offset.offset(1e-6));
        assertThat(err).contains("read as points");
        assertThat(run("solve @a.csv @named.csv --grid")).isZero();
        assertThat(out).contains("a grid of 2 x 4", "2 points; coordinates: columns 'x', 'y'");
    }

    private double value(String field, String command) throws IOException {
        assertThat(run(command + " --eta 1 --json")).as(err).isZero();
        return Double.parseDouble(fields(out).get(field));
    }

    private void array(String name, int[] shape, double... values) throws IOException {
        try (OutputStream bytes = Files.newOutputStream(folder.resolve(name))) {
            NpyFormat.write(new NumericArray(shape, values), bytes);
        }
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(folder.resolve(name), text.replace('~', '\n'));
    }
}
