package dev.greenkhorn.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InputReaderTest {
    private final List<Message> warnings = new ArrayList<>();
    private final InputReader reader = InputReader.warningTo(warnings::add);

    @TempDir
    Path folder;

    @Test
    void readsAnArrayAsPointsCostsOrAGrid() throws IOException {
        Path file = npy(new int[] {2, 2}, 1, 2, 3, 4);

        assertThat(reader.array(file).value()).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});
        assertThat(reader.measure(file).value().points()).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});
        assertThat(entries(reader.cost(file).value())).containsExactly(1, 2, 3, 4);
        assertThat(reader.asGrids().measure(file).value().weights()).containsExactly(0.1, 0.2, 0.3, 0.4);
        assertThat(reader.asGrids().keepingTotals().measure(file).value().weights()).containsExactly(1, 2, 3, 4);
        assertThat(warnings).isEmpty();
    }

    @Test
    void aStackIsSeveralMeasuresAndNeverOne() throws IOException {
        Path file = npy(new int[] {2, 2, 1}, 1, 2, 3, 4);

        assertThat(reader.asStacks().measures(file).value().get(1).points()).isDeepEqualTo(new double[][] {{3}, {4}});
        assertThatThrownBy(() -> reader.asStacks().measure(file)).isInstanceOf(FileException.class)
                .hasMessageContaining("stack of clouds");
    }

    @Test
    void matchesColumnsByNameAndWeightsByLabel() throws IOException {
        Path a = text("a.csv", "name,x,y\np,1,2\nq,3,4\n");
        Path b = text("b.csv", "y,x\n5,6\n7,8\n");
        Path supply = text("supply.csv", "name,weight\nq,3\np,1\n");
        Input<List<Measure>> read = reader.withWeights(supply, text("demand.csv", "2\n2\n")).measures(a, b);

        assertThat(read.value().get(0).weights()).containsExactly(1, 3);
        assertThat(read.value().get(1).points()).isDeepEqualTo(new double[][] {{6, 5}, {8, 7}});
        assertThat(read.labels(0)).containsExactly(List.of("p", "q"));
        assertThat(read.labels(1)).isEmpty();
        assertThat(read.readings()).hasSize(4);
        assertThat(reader.weights(supply).labels(0)).containsExactly(List.of("q", "p"));
    }

    @Test
    void readsASparseCostWithItsWeights() throws IOException {
        Path pairs = text("pairs.csv", "from,to,cost\nLeeds,York,40\nLeeds,Hull,95\nDerby,Hull,150\n");
        Input<Problem> read = reader.withWeights(text("a.csv", "name,weight\nDerby,1\nLeeds,3\n"),
                text("b.csv", "name,weight\nYork,2\nHull,2\n")).problem(pairs);

        assertThat(read.value().tensor().orElseThrow().isSparse()).isTrue();
        assertThat(entries(reader.cost(pairs).value())).containsExactly(40, 95, Double.POSITIVE_INFINITY, 150);
        assertThat(read.value().marginals().get(0).weights()).containsExactly(3, 1);
        assertThat(read.labels(1)).containsExactly(List.of("York", "Hull"));
    }

    @Test
    void aWarningNamesTheCallsThatSettleIt() throws IOException {
        Path towns = text("towns.csv", "x,population\n0.5,30\n1.5,10\n");

        assertThat(reader.measure(towns).value().dimension()).isEqualTo(2);
        assertThat(reader.withWeightColumn("population").measure(towns).value().weights()).containsExactly(30, 10);
        assertThat(warnings).singleElement().satisfies(warning -> {
            assertThat(warning.settings()).containsExactly(Setting.WEIGHT_COLUMN, Setting.COLUMNS);
            assertThat(warning.toString()).contains("InputReader.withWeightColumn(" + towns + "=population)")
                    .doesNotContain("--");
        });
    }

    @Test
    void aRefusalHasACodeAndTheSettingThatSettlesIt() throws IOException {
        Path file = text("grouped.csv", "x;y\n1,234;2,345\n3,456;4,567\n");
        FileException refusal = catchThrowableOfType(FileException.class, () -> reader.measure(file));

        assertThat(refusal.code()).isEqualTo(ErrorCode.BAD_FILE);
        assertThat(refusal.setting()).contains(Setting.DECIMAL);
        assertThat(refusal).hasMessageStartingWith(file + ", line 2").hasMessageContaining("withDecimal(comma)");
        assertThat(reader.withDecimal("comma").array(file).value()[0]).containsExactly(1.234, 2.345);
        assertThat(reader.withDecimal(file + "=point").array(file).value()[0]).containsExactly(1234, 2345);
    }

    @Test
    void aHeaderIsSettledForEveryTableOrForOne() throws IOException {
        Path file = text("numbered.csv", "0,1\n0.5,1.5\n2.5,3.5\n");

        assertThatThrownBy(() -> reader.measure(file)).hasMessageContaining("InputReader.withoutHeader(" + file + ")");
        assertThat(reader.withHeader().measure(file).value().size()).isEqualTo(2);
        assertThat(reader.withHeader().withoutHeader(file).measures(file, text("b.csv", "0,1\n0.5,1.5\n")).value())
                .extracting(Measure::size).containsExactly(3, 1);
    }

    @Test
    void anOptionThatAppliesToNoFileIsRefused() throws IOException {
        Path file = npy(new int[] {2}, 1, 2);

        assertThat(catchThrowableOfType(InvalidProblemException.class,
                () -> reader.withLabelColumns("1").measure(file)).setting()).contains(Setting.LABEL_COLUMNS);
        assertThat(catchThrowableOfType(InvalidProblemException.class,
                () -> reader.inverted().measure(file)).setting()).contains(Setting.INVERT);
        assertThat(catchThrowableOfType(InvalidProblemException.class,
                () -> reader.withWeights(file).cost(file)).setting()).contains(Setting.WEIGHTS);
    }

    @Test
    void eachSettingOfTheReaderNamesOneOfItsMethods() {
        List<String> methods = Arrays.stream(InputReader.class.getMethods()).map(Method::getName)
                .map("InputReader."::concat).toList();

        assertThat(Arrays.stream(Setting.values()).map(Setting::method).filter(name -> name.startsWith("InputReader")))
                .isNotEmpty().isSubsetOf(methods);
    }

    /** Once jHDF ships no such file, the second assertion fails, and ours can go. */
    @Test
    void theLoggingOfJhdfDoesNotReachStandardOutput() throws IOException {
        List<String> logFiles = new ArrayList<>();
        for (URL found : Collections.list(getClass().getClassLoader().getResources("simplelogger.properties"))) {
            Properties settings = new Properties();
            try (InputStream in = found.openStream()) {
                settings.load(in);
            }
            logFiles.add(settings.getProperty("org.slf4j.simpleLogger.logFile", "System.err"));
        }
        assertThat(logFiles).first().isEqualTo("System.err");
        assertThat(logFiles).contains("System.out");
    }

    private static double[] entries(CostTensor cost) {
        double[] values = new double[(int) cost.entries()];
        cost.read(0, values.length, values, 0);
        return values;
    }

    private Path text(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }

    private Path npy(int[] shape, double... values) throws IOException {
        Path file = folder.resolve("array.npy");
        try (OutputStream out = Files.newOutputStream(file)) {
            NpyFormat.write(new NumericArray(shape, values), out);
        }
        return file;
    }
}
