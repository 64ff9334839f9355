package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Option;

/** The tables that are added to a cost. */
final class FactorFlags {
    @Option(names = "--factor", paramLabel = "MARGINALS=FILE", order = 1, description = "Add a table to the cost, such "
            + "as 3,1=end.npy. Its axes are these marginals, counted from 1; inf forbids. Repeat it for more. With "
            + "--weights alone, the factors are the whole cost.")
    List<String> factors = new ArrayList<>();

    /** Reads them, once the marginals have been read. */
    List<Factor> read(Inputs inputs) {
        return factors.stream().map(text -> read(inputs, text)).toList();
    }

    private static Factor read(Inputs inputs, String text) {
        String[] parts = text.split("=", 2);
        String[] numbers = parts[0].split(",", -1);
        if (parts.length < 2 || parts[1].isEmpty()
                || !Arrays.stream(numbers).allMatch(number -> number.strip().matches("[1-9]\\d{0,5}"))) {
            throw new InvalidProblemException("--factor cannot use '" + text + "': give the marginal of each axis,"
                    + " counted from 1, and a file, such as 3,1=end.npy");
        }
        return inputs.factor(Path.of(parts[1]),
                Arrays.stream(numbers).mapToInt(number -> Integer.parseInt(number.strip()) - 1).toArray());
    }
}
