package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs commands in this process, on small files whose plans have closed forms. */
abstract class Commands {
    /** For the cost [[0, 1], [1, 0]], uniform weights and η = 1, the plan's off-diagonal mass is 1/(1 + e). */
    static final double SWAPPED = 1 / (1 + Math.E);

    @TempDir
    Path folder;

    String out;
    String err;

    @BeforeEach
    void writeFiles() throws IOException {
        Files.writeString(folder.resolve("cost.csv"), "0,1\n1,0\n");
        Files.writeString(folder.resolve("line.csv"), "0\n1\n");
        Files.writeString(folder.resolve("skew.csv"), "1\n3\n");
        for (int x : new int[] {0, 2, 5}) {
            Files.writeString(folder.resolve(x + ".csv"), x + "\n");
        }
    }

    /** Runs a command in which @ stands for the test's folder. A solve that names no device uses the oracle. */
    int run(String command) {
        StringWriter outText = new StringWriter();
        StringWriter errText = new StringWriter();
        String device = command.startsWith("solve") && !command.contains("--device") ? " --device reference" : "";
        String[] args = Arrays.stream((command + device).split(" ")).map(arg -> arg.replace("@", folder + "/"))
                .toArray(String[]::new);
        int status = Main.run(args, new PrintWriter(outText), new PrintWriter(errText));
        out = outText.toString();
        err = errText.toString();
        return status;
    }

    static Map<String, String> fields(String text) throws IOException {
        Map<String, String> fields = new HashMap<>();
        try (JsonParser parser = new JsonFactory().createParser(text)) {
            assertThat(parser.nextToken()).isEqualTo(JsonToken.START_OBJECT);
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                fields.put(name, parser.getText());
                parser.skipChildren();
            }
            assertThat(parser.nextToken()).isNull();
        }
        return fields;
    }

    static List<double[]> rows(Path file) throws IOException {
        return Files.readAllLines(file).stream().skip(1)
                .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray()).toList();
    }
}
