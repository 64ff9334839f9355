package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Finds a header whose names are numbers, as above a pivot table of numeric ids. Only its corner tells it from data:
 * the cell above the row names is empty, is a word, or is left out, as R's {@code write.table} does.
 */
final class NumericHeader {
    private final String file;
    private final Row first;
    private final List<Row> body;
    /** How many rows the header takes, with those above it. */
    private final int rows;
    private final boolean declared;
    private final Warnings warnings;

    private NumericHeader(String file, List<Row> top, int at, int rows, boolean declared, Warnings warnings) {
        this.file = file;
        first = top.get(at);
        body = top.subList(rows, top.size());
        this.rows = rows;
        this.declared = declared;
        this.warnings = warnings;
    }

    /** Looks at the first row that holds a number. With {@code declared}, a flag has said that there are names. */
    static Optional<Header> find(String file, List<Row> top, Purpose purpose, boolean quotedRowNames, boolean declared,
            Warnings warnings) {
        int at = (int) top.stream().takeWhile(row -> row.cells().stream().noneMatch(Cells::isNumber)).count();
        if (at + 1 >= top.size()) {
            return Optional.empty();
        }
        int width = top.get(at).cells().size();
        // Where the columns have several levels, pandas gives the name of the index a row of its own.
        List<String> below = top.get(at + 1).cells();
        boolean levels = at > 0 && at + 2 < top.size() && top.get(at - 1).cell(0).isEmpty() && below.size() == 1
                && Cells.isWord(below.get(0));
        if (!levels && top.subList(0, at).stream().anyMatch(row -> row.cells().size() >= width)) {
            return Optional.empty();
        }
        NumericHeader header = new NumericHeader(file, top, at, at + (levels ? 2 : 1), declared, warnings);
        if (levels && header.body.stream().allMatch(row -> row.cells().size() <= width)) {
            return header.found(header.first.cells(), 1, true);
        } else if (header.body.stream().allMatch(row -> row.cells().size() == width + 1)) {
            return header.withoutCorner(quotedRowNames);
        }
        return header.body.stream().allMatch(row -> row.cells().size() <= width) ? header.withCorner(purpose)
                : Optional.empty();
    }

    private Optional<Header> withoutCorner(boolean quoted) {
        List<String> rowNames = body.stream().map(row -> row.cell(0)).toList();
        boolean likely = first.cells().size() > 1 && body.size() > 1 && areIds(first.cells())
                && (Header.hasRowNames(body) || first.cells().stream().limit(body.size()).toList().equals(rowNames)
                        || IntStream.range(0, body.size()).allMatch(i -> rowNames.get(i).equals(Integer.toString(i))));
        if (!quoted && !likely && !(declared && rowNames.stream().allMatch(NumericHeader::isId))) {
            return Optional.empty();
        }
        List<String> names = new ArrayList<>(first.cells());
        names.add(0, "");
        return found(names, 1, quoted);
    }

    private Optional<Header> withCorner(Purpose purpose) {
        List<String> corner = first.cells().stream().takeWhile(cell -> cell.isEmpty() || Cells.isWord(cell)).toList();
        List<String> ids = first.cells().subList(corner.size(), first.cells().size());
        List<String> rowNames =
                body.stream().flatMap(row -> IntStream.range(0, corner.size()).mapToObj(row::cell)).toList();
        if (purpose.isMatrix() && corner.size() == 1 && ids.size() > 1 && !areIds(ids) && rise(ids)) {
            return withDecimalNames(corner.get(0), ids, rowNames);
        }
        // An empty cell after a word is a missing id.
        if (corner.isEmpty() || ids.size() < 2 || !areIds(ids)
                || corner.stream().dropWhile(String::isEmpty).anyMatch(String::isEmpty)) {
            return Optional.empty();
        }
        boolean blank = corner.stream().allMatch(String::isEmpty);
        boolean named = !blank && corner.stream().allMatch(cell -> cell.isEmpty() || Cells.namesOrigins(cell))
                && rowNames.stream().noneMatch(Cells::namesOrigins);
        // Below pandas' column numbers, the index may hold decimals.
        boolean pandas = IntStream.range(0, ids.size()).allMatch(c -> ids.get(c).equals(Integer.toString(c)));
        if (!named && !rowNames.stream().allMatch(cell -> isId(cell) || (pandas && Cells.isNumber(cell)))) {
            return Optional.empty();
        }
        boolean counts = IntStream.range(0, ids.size())
                .allMatch(c -> Tokens.parse(ids.get(c)) == Tokens.parse(ids.get(0)) + c);
        boolean wholeNames = rowNames.stream().allMatch(NumericHeader::isId);
        if ((counts || !blank) && corner.stream().allMatch(cell -> cell.isEmpty() || Cells.namesIdentifiers(cell))
                && rowNames.stream().noneMatch(Cells::namesIdentifiers)) {
            return found(first.cells(), corner.size(), wholeNames);
        }
        // A corner such as "about 138" is a damaged value.
        boolean aboveNumbers = !blank && rowNames.stream().allMatch(Cells::isNumber)
                && corner.stream().flatMapToInt(String::chars).noneMatch(Character::isDigit);
        if (!purpose.isMatrix() || !(blank || named || aboveNumbers)) {
            return Optional.empty();
        }
        boolean decimals = body.stream().flatMap(row -> row.cells().stream())
                .anyMatch(cell -> Cells.isNumber(cell) && !Cells.isWhole(cell));
        // Among integers, an empty corner may be a missing value. A pivot table has its ids in order, as a rule.
        if (blank && !decimals && !declared && rowNames.stream().allMatch(Cells::isNumber)
                && !(rise(ids) && rise(rowNames))) {
            throw new FileException(file + ", line " + first.line(), "its first cell is empty; if a number is missing,"
                    + " fill it in, and if the row names the columns, give ", Message.naming(Setting.HEADER, file));
        }
        return found(first.cells(), corner.size(), decimals || (named && aboveNumbers));
    }

    /** Rising decimals, such as the centres of bins, are names if the rows have the same, or the corner is empty. */
    private Optional<Header> withDecimalNames(String corner, List<String> names, List<String> rowNames) {
        boolean same = names.stream().limit(rowNames.size()).toList().equals(rowNames)
                && corner.chars().noneMatch(Character::isDigit);
        boolean words = rowNames.stream().allMatch(Cells::isWord);
        return same || (corner.isEmpty() && words) ? found(first.cells(), 1, true) : Optional.empty();
    }

    private Optional<Header> found(List<String> names, int labelColumns, boolean sure) {
        if (!sure && !declared) {
            warnings.accept(file + ", line " + first.line() + ": " + Tokens.quote(String.join(",", first.cells()))
                    + " is read as the names of the columns, and the first column as those of the rows; confirm it"
                    + " with ", Message.naming(Setting.HEADER, file), ", or give ",
                    Message.naming(Setting.NO_HEADER, file));
        }
        return Optional.of(new Header(names, rows, labelColumns));
    }

    private static boolean rise(List<String> numbers) {
        return IntStream.range(1, numbers.size())
                .allMatch(i -> Tokens.parse(numbers.get(i)) > Tokens.parse(numbers.get(i - 1)));
    }

    private static boolean isId(String cell) {
        return Cells.isWord(cell) || Cells.isWhole(cell);
    }

    private static boolean areIds(List<String> cells) {
        return cells.stream().allMatch(Cells::isWhole) && cells.stream().distinct().count() == cells.size();
    }
}
