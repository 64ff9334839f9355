package dev.greenkhorn.internal.formats.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded tables in random forms, whose expected values are the ones written; damaged ones; and endless ones. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TablePropertiesTest {
    private static final List<String> TOWNS = List.of("Süd 7", "Ely, UK", "a;b", "5\" Gauge Rd", "Rye", "St. Ives|2");

    @TempDir
    Path folder;

    private record Saved(double[][] points, double[] weights, List<String> labels, byte[] bytes) {}

    @Test
    void readsBackWhatWasWritten() throws IOException {
        for (int seed = 0; seed < 1500; seed++) {
            Saved saved = save(new Random(seed));
            Inputs inputs = new Inputs(warning -> {});
            Path file = Files.write(folder.resolve(seed + ".csv"),
                    seed % 5 == 0 ? zip(saved.bytes(), 1) : saved.bytes());
            Measure read = inputs.points(List.of(file), false).get(0);
            assertThat(read.points()).as("seed %d", seed).isDeepEqualTo(saved.points());
            assertThat(read.weights()).as("seed %d", seed).containsExactly(saved.weights());
            for (int i = 0; i < saved.labels().size(); i++) {
                assertThat(inputs.labels(0).get(0).texts().apply(i)).isEqualTo(saved.labels().get(i));
            }
        }
    }

    @Test
    void endsInAResultOrARefusalOnDamagedInput() throws IOException {
        byte[] noise = ",;\t \"#\n\r.-e01a|\0\377".getBytes(StandardCharsets.ISO_8859_1);
        String[][] flags = {{"HEADER", "yes"}, {"HEADER", "no"}, {"DECIMAL", "comma"}, {"DECIMAL", "point"},
            {"COLUMNS", "2-"}, {"LABEL_COLUMNS", "1"}, {"WEIGHT_COLUMN", "2"}, {"DELIMITER", "space"}};
        String[] small = {"1,2\n3,4", ",a,b\np,1,2\nq,3,4\n", "# x y\n1 2\n3 4\n", "0\n1.5\n\"\"\n", "t\nx;y\n1,5;2\n"};
        int refused = 0;
        int trials = 3000;
        for (int seed = 0; seed < trials; seed++) {
            Random random = new Random(seed);
            byte[] bytes = seed % 2 == 0 ? save(random).bytes() : pick(random, small).getBytes(StandardCharsets.UTF_8);
            bytes = seed % 20 == 0 ? zip(bytes, 1) : bytes;
            for (int edit = random.nextInt(4); edit >= 0; edit--) {
                bytes[random.nextInt(bytes.length)] = noise[random.nextInt(noise.length)];
            }
            Path file = Files.write(folder.resolve(seed + ".csv"),
                    random.nextInt(4) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
            String[] flag = pick(random, flags);
            Inputs inputs = new Inputs(warning -> {}, GridOptions.DEFAULT,
                    random.nextBoolean() ? new TableOptions() : new TableOptions().with(Setting.valueOf(flag[0]),
                    flag[1]));
            try {
                int size = seed % 3 == 0 ? inputs.costs(file).shape()[0]
                        : seed % 3 == 1 ? inputs.weights(file).size() : inputs.morePoints(file).size();
                assertThat(size).isPositive();
            } catch (FileException e) {
                assertThat(e).hasMessageStartingWith(file.toString());
                refused++;
            }
        }
        assertThat(refused).isBetween(trials / 10, trials * 9 / 10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {"1|1|no row ends", "1|,1|200,000 columns",
        "1~\"|a~|no row ends", "1|~|no row ends", "1~|# a~|no row ends", "1~|1~|4,000,000 lines"})
    void refusesInputThatNeverEnds(String start, String repeated, String message) {
        byte[] text = (start + repeated).replace('~', '\n').getBytes(StandardCharsets.UTF_8);
        InputStream endless = new InputStream() {
            private int at;

            @Override
            public int read() {
                at = at == text.length ? start.length() : at;
                return text[at++];
            }

            @Override
            public int read(byte[] into, int from, int count) {
                for (int i = 0; i < count; i++) {
                    into[from + i] = (byte) read();
                }
                return count;
            }
        };
        assertThatThrownBy(() -> Table.read("-", new BufferedInputStream(endless), true,
                new TableOptions().of(Path.of("-"), true), Purpose.POINTS, warning -> {}))
                .isInstanceOf(FileException.class).hasMessageContaining(message);
    }

    @Test
    void refusesAGzipThatSwells() throws IOException {
        byte[] row = ("1," + " ".repeat(1 << 20) + "2\n").getBytes(StandardCharsets.UTF_8);
        Path file = Files.write(folder.resolve("t.gz"), zip(row, 300));
        assertThatThrownBy(() -> new Inputs(warning -> {}).morePoints(file)).hasMessageContaining("swells");
    }

    /** A gzip of so many members. */
    private static byte[] zip(byte[] bytes, int copies) throws IOException {
        ByteArrayOutputStream one = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(one)) {
            out.write(bytes);
        }
        return one.toString(StandardCharsets.ISO_8859_1).repeat(copies).getBytes(StandardCharsets.ISO_8859_1);
    }

    private static Saved save(Random random) {
        int count = 2 + random.nextInt(random.nextBoolean() ? 5 : 80);
        int dimension = 1 + random.nextInt(4);
        String separator = pick(random, ",", ";", "\t", "|", " ", ", ");
        String end = pick(random, "\n", "\r\n", "\r");
        String format = pick(random, "%s", "%.17e", "%.6f", "%+.6f");
        boolean commas = random.nextInt(3) == 0;
        boolean quoted = random.nextInt(4) == 0;
        String kind = pick(random, "", "", "Town", "ID", separator.equals(" ") ? "index" : "index of pandas");
        int weightAt = random.nextInt(dimension + 1);
        List<String> header = new ArrayList<>(List.of("x", "y", "z", "t").subList(0, dimension));
        header.add(weightAt, pick(random, "weight", "MASS", "Weights"));
        if (!kind.isEmpty()) {
            header.add(0, kind.contains(" ") ? "" : kind);
        }
        List<List<String>> rows = new ArrayList<>(List.of(header));
        double[][] points = new double[count][dimension];
        double[] weights = new double[count];
        List<String> labels = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            // Odd multiples of 1/64 are exact in six decimals.
            Arrays.setAll(points[i], d -> (2 * random.nextInt(200_000) - 199_999) / 64.0);
            weights[i] = (2 * random.nextInt(500) + 1) / 64.0;
            List<Double> values = new ArrayList<>(Arrays.stream(points[i]).boxed().toList());
            values.add(weightAt, weights[i]);
            List<String> row = new ArrayList<>();
            if (!kind.isEmpty()) {
                labels.add(kind.equals("Town") ? TOWNS.get(random.nextInt(TOWNS.size()))
                        : (kind.equals("ID") ? "00" : "") + (1 + random.nextInt(999)));
                row.add(labels.get(i));
            }
            values.forEach(value ->
                    row.add(String.format(Locale.ROOT, format, value).replace('.', commas ? ',' : '.')));
            rows.add(row);
        }
        StringBuilder text = new StringBuilder(pick(random, "", "", "Depots" + end + end, "# saved today" + end));
        // Among spaces, a bare semicolon would pass for the separator, and the file be refused.
        for (List<String> row : rows) {
            text.append(row.stream().map(cell -> quoted || cell.contains(separator.substring(0, 1))
                    || cell.contains("\"") || (separator.equals(" ") && cell.contains(";"))
                    ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
                    .collect(Collectors.joining(separator))).append(random.nextInt(10) == 0 ? end + end : end);
        }
        String charset = pick(random, "UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252");
        String mark = charset.startsWith("UTF") && random.nextBoolean() ? Character.toString(0xFEFF) : "";
        return new Saved(points, weights, labels, (mark + text).getBytes(Charset.forName(charset)));
    }

    @SafeVarargs
    private static <T> T pick(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
