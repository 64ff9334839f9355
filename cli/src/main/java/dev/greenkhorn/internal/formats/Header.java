package dev.greenkhorn.internal.formats;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The top of a table. A row is passed over only if it cannot be data, so a mistyped first row is refused later.
 *
 * @param names the names of the columns, or none
 * @param rows how many rows are titles or names
 */
record Header(List<String> names, int rows) {
    /** Finds the header among the first rows of a file, of which there is at least one. */
    static Header of(String file, Dialect dialect, List<Row> top) {
        Row last = top.get(top.size() - 1);
        for (Row row : top) {
            last = numbers(row) >= numbers(last) ? row : last;
        }
        if (numbers(last) == 0) {
            throw new FileException(file, "found no numbers; line " + last.line() + " starts with "
                    + Cells.quote(last.cell(0)) + ". Write plain numbers such as 1234.5, without units");
        }
        int start = 0;
        while (!isData(top.get(start), last)) {
            start++;
        }
        // A title may hold a number, as in "Survey, 2024", if a full row of names follows it.
        for (int i = start; i < top.size() && !isClean(top.get(i), last); i++) {
            if (!isData(top.get(i), last) && top.get(i).cells().size() >= last.cells().size()) {
                start = i + 1;
            }
        }
        List<Row> data = top.subList(start, top.size());
        if (start == 0 && data.size() > 1 && data.get(0).cell(0).isEmpty() && Cells.isWord(last.cell(0))) {
            throw new FileException(file + ", line " + data.get(0).line(), "the row has numbers but no label, so it"
                    + " may be data or a header; give it a label, or give the columns names that are not numbers");
        }
        List<String> names = names(file, top.subList(0, start).stream().map(Row::cells).toList(), data, last);
        if (names.isEmpty()) {
            names = names(file, commented(dialect, data.get(0), last.cells().size()), data, last);
        }
        if (names.isEmpty()) {
            refuseNumberedColumns(file, data);
            refuseDecimalCommas(file, dialect, data, start > 0 && top.get(start - 1).cells().size() == 1
                    && !top.get(start - 1).cell(0).contains(" "));
        }
        return new Header(names, start);
    }

    /** The ways to read the comments above the data as names. One far longer than a row is prose. */
    private static List<List<String>> commented(Dialect dialect, Row first, int width) {
        return first.comments().stream().map(comment -> comment.replaceFirst("^\\w+: ", ""))
                .flatMap(text -> Stream.of(Dialect.SPACES.cells(text.replaceAll("[,;]", " ")), dialect.cells(text)))
                .filter(cells -> cells.size() == width || cells.size() == width - 1
                        || (cells.size() == width + 1 && cells.stream().anyMatch(Cells::namesWeights)))
                .toList();
    }

    /** The last candidate that fits the rows, unless an earlier one names the weights, as above a row of units. */
    private static List<String> names(String file, List<List<String>> candidates, List<Row> data, Row typical) {
        int width = typical.cells().size();
        List<String> names = List.of();
        List<String> unfit = List.of();
        for (List<String> candidate : candidates) {
            List<String> cells = new ArrayList<>(candidate);
            if (cells.size() == width - 1 && width > 2 && hasRowNames(data)) {
                // R leaves out the cell above the row names.
                cells.add(0, "");
            }
            boolean covers = true;
            for (int c = cells.size(); c < width; c++) {
                covers &= !Cells.isNumber(typical.cell(c));
            }
            if (covers && (hasRole(cells) || !hasRole(names))) {
                names = cells;
            } else if (!covers && cells.stream().anyMatch(Cells::namesWeights)) {
                unfit = cells;
            }
        }
        if (names.isEmpty() && !unfit.isEmpty()) {
            throw new FileException(file, "the header " + Cells.quote(String.join(" ", unfit)) + " names "
                    + unfit.size() + " of the " + width + " cells on line " + typical.line()
                    + "; name every column, and write decimals with a point");
        }
        return names;
    }

    private static boolean hasRole(List<String> names) {
        return names.stream().anyMatch(name -> Cells.namesWeights(name) || Cells.namesIdentifiers(name));
    }

    private static boolean hasRowNames(List<Row> data) {
        return IntStream.range(0, data.size()).allMatch(
                i -> Cells.isWord(data.get(i).cell(0)) || data.get(i).cell(0).equals(Integer.toString(i + 1)));
    }

    private static long numbers(Row row) {
        return row.cells().stream().filter(Cells::isNumber).count();
    }

    private static boolean isClean(Row row, Row typical) {
        return IntStream.range(0, typical.cells().size())
                .allMatch(c -> !Cells.isNumber(typical.cell(c)) || Cells.isNumber(row.cell(c)));
    }

    private static boolean isData(Row row, Row typical) {
        if (row.equals(typical)) {
            return true;
        }
        boolean values = false;
        for (int c = 0; c < typical.cells().size(); c++) {
            String cell = row.cell(c);
            if (Cells.isNumber(typical.cell(c)) && Cells.namesWeights(cell)) {
                return false;
            }
            // In a lone column no neighbour shows that a cell such as "about 0.25" is a damaged value.
            boolean damaged = typical.cells().size() == 1 && cell.matches("(?s).*\\p{Nd}[.．]\\p{Nd}.*");
            values |= Cells.isNumber(typical.cell(c)) && !cell.isEmpty() && (damaged || !Cells.isWord(cell));
        }
        return values && !isNumberedHeader(row, typical);
    }

    /** An empty corner above row names or an index, and then integers that count up, as pandas and years do. */
    private static boolean isNumberedHeader(Row row, Row typical) {
        boolean counts = row.cell(0).isEmpty() && (row.cells().size() > 2 || row.cell(1).equals("0"))
                && (Cells.isWord(typical.cell(0)) || Cells.isInteger(typical.cell(0)));
        for (int c = 1; counts && c < row.cells().size(); c++) {
            counts = Cells.isInteger(row.cell(c)) && Cells.parse(row.cell(c)) == Cells.parse(row.cell(1)) + c - 1;
        }
        return counts;
    }

    /** Without its index, pandas still writes the column numbers, which then look like a first point. */
    private static void refuseNumberedColumns(String file, List<Row> data) {
        List<String> first = data.get(0).cells().stream().filter(Cells::isNumber).toList();
        if (first.size() > 1 && data.size() > 2
                && IntStream.range(0, first.size()).allMatch(c -> first.get(c).equals(Integer.toString(c)))
                && data.stream().skip(1).flatMap(row -> row.cells().stream()).noneMatch(Cells::isInteger)) {
            throw new FileException(file + ", line " + data.get(0).line(), Cells.quote(String.join(",", first))
                    + " may be data, or the column numbers that pandas writes. If it is a header, remove it"
                    + " (header=False); if it is data, write its 0 as 0.0");
        }
    }

    /** One column with decimal commas looks like two columns of integers, but for one name or a leading zero. */
    private static void refuseDecimalCommas(String file, Dialect dialect, List<Row> data, boolean oneName) {
        if (dialect != Dialect.COMMA || !data.stream().allMatch(
                row -> row.cells().size() <= 2 && row.cells().stream().allMatch(Cells::isInteger))) {
            return;
        }
        for (Row row : data) {
            String second = row.cell(1);
            if (!second.isEmpty() && (oneName || row.cell(0).equals("-0")
                    || (second.length() > 1 && second.startsWith("0")))) {
                throw new FileException(file + ", line " + row.line(), Cells.quote(row.cell(0) + "," + second)
                        + " may be two numbers, or one with a decimal comma; name both columns in a header,"
                        + " or write decimals with a point");
            }
        }
    }
}
