package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Checks a table without column names: its first row may be a header, and its commas may lie inside numbers. */
final class FirstRowChecks {
    /** So many integers are in rising order by chance once in 24 times. */
    static final int SORTED_IDS = 4;

    private FirstRowChecks() {}

    /** Detects a header of numbers, such as pandas' column numbers or years, which would look like a first point. */
    static void checkHeader(String file, List<Row> data, Purpose purpose, Warnings warnings) {
        List<String> first = data.get(0).cells().stream().filter(Cells::isNumber).toList();
        if (data.size() < 2 || first.isEmpty()) {
            return;
        }
        double[] values = first.stream().mapToDouble(Tokens::parse).toArray();
        boolean counts = IntStream.range(0, values.length).allMatch(c -> values[c] == values[0] + c);
        boolean rises = IntStream.range(1, values.length).allMatch(c -> values[c] > values[c - 1]);
        List<Row> rest = data.subList(1, data.size());
        boolean decimals = rest.stream().flatMap(row -> row.cells().stream()).noneMatch(Cells::isInteger);
        boolean pandas = counts && values[0] == 0;
        String place = file + ", line " + data.get(0).line();
        String ambiguity = Tokens.quote(String.join(",", first)) + " may be data, or "
                + (pandas ? "the column numbers that pandas writes" : "a header of numbers");
        Message remedy = Message.of("; give ", headerOrNot(file));
        boolean whole = first.stream().allMatch(Cells::isInteger);
        // The names of bins rise, as a histogram seldom does. They have equal steps, or differ from the rows below.
        boolean bins = purpose == Purpose.HISTOGRAMS && rises && values.length > (pandas ? 1 : 2)
                && (hasEqualSteps(values) || (values.length >= SORTED_IDS && rest.stream().noneMatch(Row::rises))
                        || (!whole && rest.stream().flatMap(row -> row.cells().stream()).filter(Cells::isNumber)
                                .allMatch(Cells::isInteger)));
        if (!whole && !bins) {
            return;
        }
        // Any distinct integers may be ids. A first row of distances has a zero, for the point itself.
        boolean ids = rest.size() > 1 && Arrays.stream(values).distinct().count() == values.length && values.length > 1
                && Arrays.stream(values).allMatch(value -> value > 0);
        boolean pivot = ids && purpose.isMatrix();
        if (whole && ((values.length > 1 && counts && decimals && rest.size() > 1)
                || (pivot && decimals && values.length >= SORTED_IDS))) {
            throw new FileException(place, ambiguity, remedy);
        } else if (values.length == 1 ? pandas && decimals && rest.size() > 1
                : bins || (rises && decimals && (pandas || rest.size() > 2)) || (ids && decimals && values.length > 2)
                        || (pandas && data.size() > 2 && data.size() != values.length)
                        || (pivot && standsOut(data.get(0), rest))
                        || (pivot && rises && values.length >= SORTED_IDS && rest.stream().noneMatch(Row::rises))) {
            warnings.accept(place + ": " + ambiguity + ", and is read as data", remedy);
        }
    }

    /** The two flags that settle a first row. They name the file, or they would take a row from the other tables. */
    static Message headerOrNot(String file) {
        return Message.of(Message.naming(Setting.HEADER, file), " or ", Message.naming(Setting.NO_HEADER, file));
    }

    /** Whether the steps differ by under a tenth, which allows for rounding. */
    private static boolean hasEqualSteps(double[] values) {
        double step = values[1] - values[0];
        return IntStream.range(2, values.length).allMatch(c -> Math.abs(values[c] - values[c - 1] - step) < step / 10);
    }

    /** Whether most numbers below a row of integers are decimals, or all labels below its own are one series. */
    private static boolean standsOut(Row first, List<Row> rest) {
        List<String> numbers = rest.stream().flatMap(row -> row.cells().stream()).filter(Cells::isNumber).toList();
        List<String> stems = rest.stream().map(row -> RowNames.stem(row.cell(0))).distinct().toList();
        return 2 * numbers.stream().filter(Cells::isInteger).count() < numbers.size()
                || (Cells.isWord(first.cell(0)) && stems.size() == 1 && !stems.contains(RowNames.stem(first.cell(0))));
    }

    /** One column with decimal commas looks like two columns of integers, and 1,234.5 like 1 and 234.5. */
    static void checkCommas(String file, List<Row> data, boolean oneName, Warnings warnings) {
        if (data.stream().allMatch(row -> row.cells().size() <= 2 && Cells.isInteger(row.cell(0))
                && row.cell(1).matches("\\d*([eE][-+]?\\d+)?"))) {
            checkDecimalCommas(file, data, oneName, warnings);
            return;
        }
        for (int c = 1; c < data.get(0).cells().size(); c++) {
            int column = c;
            if (data.stream().allMatch(row -> row.cell(column).matches("\\d{3}(\\.\\d+)?")
                    && row.cell(column - 1).matches("-?[1-9]\\d{0,2}"))
                    && data.stream().anyMatch(row -> row.cell(column).matches("0.*|.*\\..*"))) {
                warnings.accept(file + ", line " + data.get(0).line() + ": "
                        + Tokens.quote(data.get(0).cell(c - 1) + "," + data.get(0).cell(c)) + " is read as two numbers;"
                        + " if its comma groups thousands, quote such numbers and give ",
                        Message.naming(Setting.DECIMAL, "point"));
                return;
            }
        }
    }

    private static void checkDecimalCommas(String file, List<Row> data, boolean oneName, Warnings warnings) {
        List<Row> pairs = data.stream().filter(row -> !row.cell(1).isEmpty()).toList();
        for (Row row : pairs) {
            if (oneName || row.cell(0).equals("-0") || row.cell(1).matches("0\\d.*")) {
                throw new FileException(file + ", line " + row.line(), ambiguity(row));
            }
        }
        // Decimals are written to a fixed length, or without zeros at the end.
        if (pairs.size() == data.size() && (pairs.stream().noneMatch(row -> row.cell(1).endsWith("0"))
                || (pairs.size() > 4 && pairs.stream().map(row -> row.cell(1).length()).distinct().count() == 1))) {
            warnings.accept(file + ", line " + pairs.get(0).line() + ": ", ambiguity(pairs.get(0)),
                    ". It is read as two");
        }
    }

    private static Message ambiguity(Row row) {
        return Message.of(Tokens.quote(row.cell(0) + "," + row.cell(1)),
                " may be two numbers, or one with a decimal comma; give ", Message.naming(Setting.DELIMITER, "comma"),
                " for two, or ", Message.naming(Setting.DECIMAL, "comma"), " for one");
    }
}
