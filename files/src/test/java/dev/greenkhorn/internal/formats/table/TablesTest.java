package dev.greenkhorn.internal.formats.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each expected value is the one written into the file. In the tables below, ~ ends a line. */
class TablesTest {
    private static final double[][] POINTS = {{0.5, -1.25}, {2, 3.5}, {4.75, 0.125}};

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();
    private final Inputs inputs = new Inputs(warning -> warnings.add(warning.toString()));

    @ParameterizedTest
    @ValueSource(strings = {
        "x,y,weight~0.5,-1.25,5~2,3.5,3~4.75,0.125,8~",
        "x;y;MASS\r~0,5;-1,25;5\r~2;3,5;3\r~4,75;0,125;8",
        "sep=;\rx;y;Weight (kg)\r0.5;-1.25;5\r2;3.5;3\r4.75;0.125;8",
        "x\ty\tweight~0.5\t−1.25\t5~2\t3.5\t3~4.75\t0.125\t8",
        "# x y weight~5e-01 -1.25e+00 5~  2   3.5 3~4.75 0.125 8 ~# end",
        "# columns: x, y, weight~0.5,-1.25,5~2,3.5,3~4.75,0.125,8",
        "site\tx\ty\tweight~Depot 1\t0.5\t-1.25\t5~Depot 5\t2\t3.5\t3~Depot 7\t4.75\t0.125\t8",
        "# x y weight~0.5,-1.25,5~2,3.5,3~4.75,0.125,8",
        "Depots, spring survey~~x,y,weight~,,~0.5,-1.25,5~~2,3.5,3~4.75,0.125,8~,,",
        "Survey, 2024~x,y,weight~m,m,kg~0.5,-1.25,5~2,3.5,3~4.75,0.125,8",
        ",x,y,weight~7,0.5,-1.25,5~3,2,3.5,3~9,4.75,0.125,8",
        ",0,1,weight~0,0.5,-1.25,5~1,2,3.5,3~2,4.75,0.125,8",
        "weight,x,site_id,y~5,0.5,17,-1.25~3,2,4,3.5~8,4.75,99,0.125",
        "town,x,y,weight,remark~\"Ely, UK\",0.5,-1.25,5,~Depot 7,2,3.5,3,\"two~lines\"~Rye,4.75,0.125,8",
        "\"x\" \"y\" \"weight\"~\"1\" 0.5 -1.25 5~\"2\" 2 3.5 3~\"3\" 4.75 0.125 8",
        "x, y, weight,~\"0,5\", \"-1,25\", 5,~2, \"3,5\", 3,~\"4,75\", \"0,125\", 8,",
    })
    void readsOneTableInManyForms(String text) throws IOException {
        Measure measure = points(file(text));
        assertThat(measure.points()).isDeepEqualTo(POINTS);
        assertThat(measure.weights()).containsExactly(5, 3, 8);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16LE,false", "UTF-16BE,true", "UTF-16BE,false",
        "UTF-32LE,true", "windows-1252,false"})
    void decodesAndUnzips(String charset, boolean marked) throws IOException {
        Path file = folder.resolve("t.csv.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
            out.write(((marked ? "\ufeff" : "") + "Dépôt,x,y\nSüd,0.5,-1.25\nb,2,3.5\nc,4.75,0.125").getBytes(charset));
        }
        assertThat(points(file).points()).isDeepEqualTo(POINTS);
        assertThat(inputs.readings().get(0))
                .endsWith("coordinates: columns 'x', 'y'; weights: uniform; labels: column 'Dépôt'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {
        "x,y~1,2~3,oops~5,6 | line 3, column 'y': 'oops' is not a number",
        "1.5,2.x~3,4~5,6 | line 1, column 2: '2.x'",
        "NA,NA~3,4~5,6 | line 1, column 1: 'NA'",
        "1,2~#N/A,4~5,6 | '#N/A,4' may be a comment or a row",
        "red,1,2~#00ff00,3,4~blue,5,6 | may be a comment or a row",
        "1,2~3~5,6 | line 2, column 2: a number is missing",
        "1,2~3,4,5~5,6 | column 3: a number is missing",
        "1,2~3,inf | line 2, column 2: found inf",
        "1,2~3,1e999 | '1e999' is too large",
        "1,2~3,4d | '4d' is not a number",
        "x,y~1,5 kg~2,6 kg | '5 kg' is not a number",
        "x,y~1,$5.50~2,$6.25 | '$5.50' is not a number",
        "x,weight~1,2~3,-0.5 | line 3, column 'weight': found -0.5",
        "x,weight~1,0~3,0 | total 0",
        "x,weight~1,~3, | line 2, column 'weight': a number is missing",
        "about 0.25~1~2 | line 1, column 1: 'about 0.25' is not a number",
        "x,weight,mass~1,2,3 | could each be the weights",
        "x,weight~1.5,2.5,3~4.5,5.5,6 | names 2 of the 3 cells",
        "x;y~1,234;5~2,345;6 | '1,234' may be decimal or may group thousands",
        "x,y~0.5,\"1,25\" | may be decimal or may group thousands",
        "0,05~1,25 | one with a decimal comma",
        "0,1~0.5,0.25~1.5,2.5 | column numbers that pandas writes",
        "site,x~a,1~b,2~Total,3 | row of totals",
        "x,y | found no numbers",
        "~~ | no rows",
        "1,2~\"3,4 | cannot be read",
    })
    void refusesWithThePlaceAndTheValue(String text, String message) throws IOException {
        Path file = file(text);
        assertThatThrownBy(() -> points(file)).isInstanceOf(FileException.class)
                .hasMessageStartingWith(file.toString()).hasMessageContaining(message);
    }

    @Test
    void prefersAHeaderToAComment() throws IOException {
        assertThat(points(file("# by id~x,y~0.5,-1.25~2,3.5~4.75,0.125")).points()).isDeepEqualTo(POINTS);
    }

    @Test
    void matchesCoordinatesByName() throws IOException {
        Path other = Files.writeString(folder.resolve("other.csv"), "Y,X\n4,3\n");
        assertThat(inputs.points(List.of(file("x,y~1,2"), other), false).get(1).points()[0]).containsExactly(3, 4);
        assertThat(inputs.points(List.of(file("lon,lat~1,2")), true).get(0).points()[0]).containsExactly(2, 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"row,column~0,0~0,1~1,0|2|0", "row,col~0,5~1,2|2|0", "row,x~1,5~2,2|1|0",
        "No.,x~1,5~4,2|1|0", "heat index,x~1.5,5~2.5,2|2|0", "key,x~7,5~3,2|2|1", "index,x~1.5,5~2.5,2|1|1"})
    void weighsAColumnsNameAgainstItsValues(String text, int dimension, int doubts) throws IOException {
        assertThat(points(file(text)).dimension()).isEqualTo(dimension);
        assertThat(warnings).hasSize(doubts);
    }

    @Test
    void takesOneNumberALineAsPointsOnALine() throws IOException {
        assertThat(points(file("3~1.5")).points()).isDeepEqualTo(new double[][] {{3}, {1.5}});
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.25~0.75", "0.25,0.75", "0,25;0,75", ",0~0,0.25~1,0.75", "x,mass~7,0.25~9,0.75"})
    void readsWeightsAsARowOrAColumn(String text) throws IOException {
        assertThat(inputs.weights(file(text)).weights()).containsExactly(0.25, 0.75);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,inf~-2,0.5", ",a,b~p,1,Inf~q,-2,0.5", ",0,1~0,1,inf~1,-2,0.5", "1 Infinity~-2 .5",
        ",2020,2021~p,1,inf~q,-2,0.5"})
    void readsCostMatrices(String text) throws IOException {
        CostTensor cost = inputs.costs(file(text));
        double[] values = new double[4];
        cost.read(0, 4, values, 0);
        assertThat(cost.shape()).containsExactly(2, 2);
        assertThat(values).containsExactly(1, Double.POSITIVE_INFINITY, -2, 0.5);
    }

    @Test
    void refusesAGapAmongCosts() throws IOException {
        Path file = file("1,,2~3,,4");
        assertThatThrownBy(() -> inputs.costs(file)).hasMessageContaining("line 1, column 2: a number is missing");
    }

    private Measure points(Path file) {
        return inputs.points(List.of(file), false).get(0);
    }

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("t.csv"), text.replace('~', '\n'));
    }
}
