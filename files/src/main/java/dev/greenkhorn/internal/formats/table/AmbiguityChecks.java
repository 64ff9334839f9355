package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Quantity;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds numbers in a table that could be misread. A likely misreading is refused, and an unlikely one is warned of. */
final class AmbiguityChecks {
    private static final Pattern AXIS = Pattern.compile(
            "(?i)(.*[ _.])?([xyzrgb]|[a-z]{0,5}[ _]?\\d+|row|col(umn)?|lat(itude)?|lon(gitude)?)([ _.(\\[].*)?");
    /** The names that programs give to the columns of a file without a header. */
    private static final Pattern NUMBERED = Pattern.compile("(V|X|Var|field_)?\\d+");
    private static final Pattern GEOMETRY = Pattern.compile(
            "(?is)(SRID=\\d+;)?(MULTI)?(POINT|POLYGON|LINESTRING)[ ZM]*\\(.*");
    private static final Message GIVE_DECIMAL = Message.of("give ", Message.naming(Setting.DECIMAL, "point"), " or ",
            Message.naming(Setting.DECIMAL, "comma"));
    private static final Pattern AMOUNT = Pattern.compile(
            "(?i)wt|wgt|counts?|prob(ability)?|freq(uency)?|population|supply|demand|gewicht|masse|poids|peso");

    private final Table table;
    private final Warnings warnings;
    /** A wide table of counts would otherwise get a warning for every column. */
    private boolean warnedOfIntegers;

    AmbiguityChecks(Table table, Warnings warnings) {
        this.table = table;
        this.warnings = warnings;
    }

    /** Refuses cells that are not numbers, and separators that could be read in two ways. */
    void checkNumbers(List<Column> columns) {
        Column.Sighting point = null;
        for (Column column : columns) {
            if (column.other != null) {
                throw new FileException(table.placeOnLine(column.other.line(), column), fault(column.other.text()));
            }
            point = point == null ? column.point : point;
        }
        if (table.decimal == DecimalMark.EITHER) {
            checkMarks(columns, point);
        }
        if (table.columns.size() == 1 && table.emptyCell > 0) {
            throw new FileException(table.file + ", line " + table.emptyCell,
                    "a number is missing; fill the empty cell, or remove its line");
        } else if (table.columns.size() == 1 && table.gap() > 0) {
            warn(", line " + table.gap() + ": the empty line is skipped; if it is a missing value, fill it in, since"
                    + " the rows after it move up");
        }
    }

    /** Checks coordinate columns that were guessed, and not chosen by a flag. */
    void checkCoordinates(List<Column> columns, boolean weighted) {
        boolean decimals = columns.stream().anyMatch(column -> !column.whole);
        for (Column column : columns) {
            if (!weighted && AMOUNT.matcher(column.name).matches()) {
                warn(": column " + column.title() + " is read as a coordinate; if it holds the weights, give ",
                        Message.naming(Setting.WEIGHT_COLUMN, table.file + "=" + column.handle()),
                        ", and otherwise list all the coordinates in ", table.asData());
            } else if (columns.size() > 1 && !Cells.mayNameCounter(column.name)
                    && (column.name.length() > Tokens.LONGEST_NAME || !AXIS.matcher(column.name).matches())) {
                checkIdentifiers(column, decimals, column.equals(columns.get(0)));
            } else if (decimals && column.equals(columns.get(0)) && NUMBERED.matcher(column.name).matches()
                    && table.rows.size() > 3 && isRowNumber(table.values(column))) {
                warn(": column " + column.title() + " counts the rows, but is read as data",
                        table.labelsOrData(column));
            }
        }
        double[] first = table.rows.get(0);
        if (!table.isHeaded() && decimals && table.columns.size() == 2 && first[0] == table.rows.size() - 1
                && first[1] == 2) {
            warn(": its first row may count the rows and columns, but is read as a point; if it does, give ",
                    Message.naming(Setting.HEADER, table.file));
        }
    }

    /** GIS programs can write the geometry as text, which would leave only the attributes as coordinates. */
    void checkGeometry(List<Column> labels) {
        for (Column column : labels) {
            if (column.other != null && GEOMETRY.matcher(column.other.text()).matches()) {
                throw new FileException(table.file, "column " + column.title() + " holds the geometry as WKT; export"
                        + " it as X and Y columns, as GEOMETRY=AS_XY does in QGIS and GDAL, or give ", Setting.COLUMNS);
            }
        }
    }

    /** Checks cost columns that were guessed. Leaving out a row or a column would leave out a point. */
    void checkCosts(List<Column> columns, Quantity quantity) {
        String filler = quantity == Quantity.COST ? "inf for a forbidden pair" : "0 where there is no mass";
        Column last = columns.get(columns.size() - 1);
        if (columns.size() > 1 && (Cells.namesTotal(last.name) || last.name.equals("All"))) {
            throw new FileException(table.file, "column " + last.title() + " looks like the totals of a pivot table;"
                    + " remove them, or list the other columns in ", table.asData());
        }
        for (Column column : table.columns) {
            if (column.filled == 0 && !column.name.isEmpty() && !column.isLabel()) {
                throw new FileException(table.file, "column " + column.title() + " has no "
                        + (quantity == Quantity.COST ? "costs" : "values") + "; write " + filler
                        + ", or list the other columns in ", table.asData());
            }
        }
        if (!table.isHeaded() && (table.endsOpen || table.columns.get(0).filled == 0)) {
            warn(": its " + (table.endsOpen ? "last" : "first") + " column is empty, and is not read as a point; write "
                    + filler + ", or list the other columns in ", table.asData());
        }
        if (table.emptyRow > 0) {
            warn(", line " + table.emptyRow + ": the row is empty, and is not read as a point; write " + filler
                    + ", or remove it");
        }
        new IdColumns(table, columns).check(quantity, warnings);
    }

    /** Checks the labels if the code page was guessed. Numbers read the same in every code page. */
    void checkEncoding(List<Column> labels) {
        for (Column column : labels) {
            if (column.texts.holds(TextDecoder.UNDECODED) || (table.guessedEncoding && column.texts.holdsAbove(127))) {
                warn(": the labels in column " + column.title() + (table.guessedEncoding ? " are read as Windows-1252;"
                        + " if they come out wrong," : " have bytes that cannot be decoded;")
                        + " name the code page, as in ", Message.naming(Setting.ENCODING, "windows-1250"));
                return;
            }
        }
    }

    private Message fault(String text) {
        if (text.isEmpty()) {
            boolean mayBeDecimal = table.dialect == Dialect.COMMA && table.columns.size() == 2 && !table.isHeaded();
            return Message.of("a number is missing; every row needs the same columns",
                    mayBeDecimal ? Message.of(". If its commas are decimal, give ",
                    Message.naming(Setting.DECIMAL, "comma")) : "");
        } else if (Cells.isMissing(text)) {
            return Message.of(Tokens.quote(text) + " is not a number");
        } else if (Cells.isNumber(table.decimal.plain(text))) {
            return Message.of(Tokens.quote(text) + " is too large");
        } else if (table.decimal != DecimalMark.EITHER && !Cells.isWord(text)) {
            return Message.of(Tokens.quote(text) + " is not a number under this ", Setting.DECIMAL, "; ",
                    Message.naming(Setting.DECIMAL, "FILE=..."), " is for one file");
        }
        return Message.of(Tokens.quote(text) + " is not a number; ", DecimalMark.isGrouped(text)
                ? Message.of("if its thousands are grouped, ", GIVE_DECIMAL)
                : Message.of("write plain numbers such as 1234.5, or leave the column out with ", Setting.LABEL_COLUMNS,
                " or ", Setting.COLUMNS));
    }

    private void checkMarks(List<Column> columns, Column.@Nullable Sighting point) {
        Message remedy = Message.of("; ", GIVE_DECIMAL);
        boolean sureComma = columns.stream().anyMatch(column -> column.sureComma);
        for (Column column : columns) {
            if (column.comma != null && (point != null || !sureComma)) {
                throw new FileException(table.placeOnLine(column.comma.line(), column), "the comma in "
                        + Tokens.quote(column.comma.text()) + " may be decimal or may group thousands"
                        + (point == null ? "" : ", as line " + point.line() + " has " + Tokens.quote(point.text())),
                        remedy);
            }
        }
        if (point == null || (table.dialect == Dialect.COMMA && table.columns.size() > 1)
                || columns.stream().anyMatch(column -> column.surePoint)) {
            return;
        }
        String ambiguity = "the point in " + Tokens.quote(point.text()) + " may be decimal or may group thousands";
        if (table.dialect == Dialect.SEMICOLON) {
            throw new FileException(table.file + ", line " + point.line(), ambiguity, remedy);
        } else if (columns.stream().anyMatch(column -> column.bare)) {
            // With three fixed decimals every number has a point. With grouped thousands, those below 1000 have none.
            warn(", line " + point.line() + ": " + ambiguity + ", and is read as decimal", remedy);
        }
    }

    /** A grid's first axis counts up just as row numbers do, so only a name or a flag can settle it. */
    private void checkIdentifiers(Column column, boolean amongDecimals, boolean first) {
        int count = table.rows.size();
        if (!column.whole || count < 3 || !(amongDecimals || first)) {
            return;
        }
        double[] values = table.values(column);
        // NumPy writes row numbers as floats, like the rest of the array.
        if ((column.point != null || column.comma != null) && !(first && amongDecimals && isRowNumber(values))) {
            return;
        }
        boolean counts = IntStream.range(0, count).allMatch(i -> values[i] == values[0] + i);
        Message remedy = table.labelsOrData(column);
        String counting = "column " + column.title() + " counts up from " + (long) values[0];
        if (counts && amongDecimals && count > 3) {
            throw new FileException(table.file, counting, remedy);
        } else if (counts && (amongDecimals || count > 3)) {
            warn(": " + counting + " but is read as data", remedy);
        } else if (amongDecimals && !warnedOfIntegers) {
            Arrays.sort(values);
            if (IntStream.range(1, count).allMatch(i -> values[i] > values[i - 1])) {
                warnedOfIntegers = true;
                warn(": column " + column.title() + " holds distinct integers beside decimals, and is read as data",
                        remedy);
            }
        }
    }

    private static boolean isRowNumber(double[] values) {
        return (values[0] == 0 || values[0] == 1)
                && IntStream.range(0, values.length).allMatch(i -> values[i] == values[0] + i);
    }

    private void warn(Object... parts) {
        warnings.accept(table.file, Message.of(parts));
    }
}
