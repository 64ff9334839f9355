package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The titles and names above the data. A row is skipped only if it cannot be data, so a mistyped row is refused later.
 *
 * @param names the names of the columns, or none
 * @param rows how many rows are titles or names
 * @param labelColumns how many of the first columns the layout shows to be the names of the rows
 */
record Header(List<String> names, int rows, int labelColumns) {
    /** Text around a number, as in "about 0.25" or "ca. 12", and not a name such as PM2.5. */
    private static final Pattern DAMAGED = Pattern.compile("(?s)((about|approx|ca?|circa)\\.? ?|[~≈<>]?)\\p{Nd}.*");

    /** Finds the header among the first rows of a file, of which there is at least one. */
    static Header of(String file, Dialect dialect, List<Row> top, TableOptions.Layout layout, Purpose purpose,
            boolean quotedRowNames, Warnings warnings) {
        Optional<Boolean> headed = layout.header();
        Optional<Header> numeric = !headed.orElse(true) ? Optional.empty()
                : NumericHeader.find(file, top, purpose, quotedRowNames,
                        headed.isPresent() || layout.choice(Setting.LABEL_COLUMNS).isPresent(), warnings);
        if (numeric.isPresent()) {
            return numeric.get();
        }
        Row last = top.get(top.size() - 1);
        for (Row row : top) {
            last = numbers(row) >= numbers(last) ? row : last;
        }
        if (numbers(last) == 0) {
            throw new FileException(file, "found no numbers; line " + last.line() + " starts with "
                    + Tokens.quote(last.cell(0)) + ". Write plain numbers such as 1234.5, without units."
                    + " Grouped thousands need ", Setting.DECIMAL, ", and a separator that was missed needs ",
                    Setting.DELIMITER);
        }
        int start = 0;
        while (!isData(top.get(start), last)) {
            start++;
        }
        // A title may hold a number, as in "Survey, 2024", if a full row of names follows it.
        for (int i = start; i < top.size() && !isClean(top.get(i), last); i++) {
            if (i + 1 < top.size() && !isData(top.get(i), last) && top.get(i).cells().size() >= last.cells().size()) {
                start = i + 1;
            }
        }
        if (start > 1 && top.get(start - 2).cells().size() >= last.cells().size() && Cells.isWord(last.cell(0))) {
            // Below the names, a label may stand beside a damaged value, or beside none.
            Row below = top.get(start - 1);
            if (hasDamagedValue(below, last)) {
                start--;
            } else if (hasOnlyLabels(below, last)
                    && top.stream().limit(start).noneMatch(row -> row.cell(0).isEmpty())) {
                warnings.accept(file + ", line " + below.line() + ": " + Tokens.quote(below.cell(0)) + " has no"
                        + " numbers, and is skipped as a title; if it is a row, fill it in");
            }
        }
        List<Row> data = top.subList(start, top.size());
        if (headed.isEmpty() && start == 0 && data.size() > 1 && data.get(0).cell(0).isEmpty()
                && Cells.isWord(last.cell(0))) {
            throw new FileException(file + ", line " + data.get(0).line(), "the row has numbers but no label, so it"
                    + " may be data or a header; give ", FirstRowChecks.headerOrNot(file));
        }
        boolean oneShort = start > 0 && top.get(start - 1).line() + 1 == data.get(0).line()
                && top.get(start - 1).cells().size() == last.cells().size() - 1;
        if (oneShort && (quotedRowNames
                || (headed.orElse(true) && hasBareRowNames(file, dialect, top.get(start - 1), data, warnings)))) {
            return new Header(Stream.concat(Stream.of(""), top.get(start - 1).cells().stream()).toList(), start, 1);
        }
        List<String> names = names(file, top.subList(0, start).stream().map(Row::cells).toList(), data, last);
        boolean numbered = data.get(0).cells().stream().filter(Cells::isNumber).allMatch(Cells::isInteger);
        if (names.isEmpty() && !(headed.orElse(false) && numbered)) {
            names = names(file, commented(dialect, data.get(0), last.cells().size()), data, last);
        }
        if (names.isEmpty() && headed.orElse(false)) {
            if (!numbered && !layout.isOwn(Setting.HEADER)) {
                warnings.accept(file + ", line " + data.get(0).line() + ": ", Setting.HEADER, " takes "
                        + Tokens.quote(String.join(",", data.get(0).cells())) + " as names; ",
                        Message.naming(Setting.HEADER, "FILE"), " is for one"
                        + " file alone");
            }
            return new Header(data.get(0).cells(), start + 1, 0);
        } else if (names.isEmpty()) {
            List<String> above = start > 0 && top.get(start - 1).line() + 1 == data.get(0).line()
                    ? top.get(start - 1).cells() : List.of();
            if (headed.isEmpty() && above.size() > 1 && dialect != Dialect.SPACES) {
                throw new FileException(file + ", line " + top.get(start - 1).line(), "it names " + above.size()
                        + " of the " + last.cells().size() + " cells on line " + last.line() + "; name every column,"
                        + " and quote numbers that hold commas. If it is a title, give ",
                        Message.naming(Setting.NO_HEADER, file));
            } else if (headed.isEmpty()) {
                FirstRowChecks.checkHeader(file, data, purpose, warnings);
            }
            if (quotedRowNames && data.stream().allMatch(row -> Cells.isInteger(row.cell(0)))) {
                if (layout.choice(Setting.COLUMNS).or(() -> layout.choice(Setting.LABEL_COLUMNS)).isEmpty()) {
                    warnings.accept(file + ": column 1 is quoted, so it is read as the names of the rows; confirm it"
                            + " with ", Message.naming(Setting.LABEL_COLUMNS, file + "=1"),
                            ", or if it is data, list it with all the other data in ", Setting.COLUMNS);
                }
                return new Header(names, start, 1);
            }
            if (dialect == Dialect.COMMA && layout.dialect().isEmpty() && layout.decimal() == DecimalMark.EITHER) {
                FirstRowChecks.checkCommas(file, data, start > 0 && top.get(start - 1).cells().size() == 1
                        && !top.get(start - 1).cell(0).contains(" "), warnings);
            }
        }
        // Where the columns have several levels, pandas gives the name of the index a row of its own.
        boolean levels = start > 2 && top.get(start - 1).cells().size() == 1 && top.get(start - 3).cell(0).isEmpty()
                && top.get(start - 2).cells().equals(names);
        return new Header(names, start, levels ? 1 : 0);
    }

    /** Whether a row that is one cell short stands above row numbers with gaps, as R leaves them in a subset. */
    private static boolean hasBareRowNames(String file, Dialect dialect, Row above, List<Row> data,
            Warnings warnings) {
        // Between commas, the extra cell is more likely to come from a number such as 1,234.5.
        if (dialect == Dialect.COMMA || above.cells().size() < 2 || hasRowNames(data)
                || !data.stream().allMatch(row -> Cells.isInteger(row.cell(0)))
                || data.stream().map(row -> row.cell(0)).distinct().count() < data.size()) {
            return false;
        }
        boolean likely = dialect != Dialect.SPACES
                || data.stream().anyMatch(row -> !row.cells().stream().allMatch(Cells::isInteger));
        warnings.accept(file + ", line " + above.line() + ": it has one name fewer than there are columns, ", likely
                ? Message.of("so column 1 is read as the names of the rows; if the line is a title, give ",
                Message.naming(Setting.NO_HEADER, file))
                : Message.of("and is read as a title; if column 1 names the rows, give ",
                Message.naming(Setting.LABEL_COLUMNS, file + "=1")));
        return likely;
    }

    /** The ways to read the comments above the data as names. One far longer than a row is prose. */
    private static List<List<String>> commented(Dialect dialect, Row first, int width) {
        return first.comments().stream().map(comment -> comment.replaceFirst("^\\w+: ", ""))
                .flatMap(text -> Stream.of(Dialect.SPACES.cells(text.replaceAll("[,;]", " ")), dialect.cells(text)))
                .filter(cells -> cells.size() == width || cells.size() == width - 1
                        || (cells.size() == width + 1 && cells.stream().anyMatch(Tokens::namesWeights)))
                .toList();
    }

    /** Picks the last candidate that fits the rows, or an earlier one that names the weights (units may follow it). */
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
            // A row of units may leave cells empty, which would mark their columns as pandas' index.
            boolean sparser = cells.size() == names.size() && cells.contains("") && !names.contains("");
            if (covers && (hasRole(cells) || !(hasRole(names) || sparser))) {
                names = cells;
            } else if (!covers && cells.stream().anyMatch(Tokens::namesWeights)) {
                unfit = cells;
            }
        }
        if (names.isEmpty() && !unfit.isEmpty()) {
            throw new FileException(file, "the header " + Tokens.quote(String.join(" ", unfit)) + " names "
                    + unfit.size() + " of the " + width + " cells on line " + typical.line()
                    + "; name every column, and write decimals with a point");
        }
        return names;
    }

    private static boolean hasRole(List<String> names) {
        return names.stream().anyMatch(name -> Tokens.namesWeights(name) || Cells.namesIdentifiers(name));
    }

    /** Whether the first column holds words, or counts from 1. */
    static boolean hasRowNames(List<Row> data) {
        return IntStream.range(0, data.size()).allMatch(
                i -> Cells.isWord(data.get(i).cell(0)) || data.get(i).cell(0).equals(Integer.toString(i + 1)));
    }

    private static long numbers(Row row) {
        return row.cells().stream().filter(Cells::isNumber).count();
    }

    private static boolean hasDamagedValue(Row row, Row typical) {
        return IntStream.range(1, typical.cells().size())
                .anyMatch(c -> Cells.isNumber(typical.cell(c)) && DAMAGED.matcher(row.cell(c)).matches());
    }

    private static boolean hasOnlyLabels(Row row, Row typical) {
        return IntStream.range(0, row.cells().size())
                .allMatch(c -> row.cell(c).isEmpty() || !Cells.isNumber(typical.cell(c)));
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
            if (Cells.isNumber(typical.cell(c)) && Tokens.namesWeights(cell)) {
                return false;
            }
            // In a lone column no neighbour shows that a cell such as "about 0.25" is a damaged value.
            boolean damaged = typical.cells().size() == 1 && cell.matches("(?s).*\\p{Nd}[.．]\\p{Nd}.*");
            values |= Cells.isNumber(typical.cell(c)) && !cell.isEmpty() && (damaged || !Cells.isWord(cell));
        }
        return values && !isNumberedHeader(row, typical);
    }

    /** Whether a row is an empty cell and then consecutive integers, such as pandas' column numbers or years. */
    private static boolean isNumberedHeader(Row row, Row typical) {
        boolean counts = row.cell(0).isEmpty() && (row.cells().size() > 2 || row.cell(1).equals("0"))
                && (Cells.isWord(typical.cell(0)) || Cells.isInteger(typical.cell(0)));
        for (int c = 1; counts && c < row.cells().size(); c++) {
            counts = Cells.isInteger(row.cell(c)) && Tokens.parse(row.cell(c)) == Tokens.parse(row.cell(1)) + c - 1;
        }
        return counts;
    }
}
