package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.RowColumn;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** A text table, read in one pass. It keeps the numbers, and of the text only what a message may need. */
final class Table {
    /** The header is looked for among this many rows. */
    private static final int TOP_ROWS = 50;

    /** The search for the header ends early once the rows hold this many cells or characters. */
    private static final int TOP_CELLS = 1 << 18;
    private static final int TOP_CHARS = 1 << 24;

    final String file;
    final Purpose purpose;
    final Dialect dialect;
    final DecimalMark decimal;
    final boolean guessedEncoding;
    final List<Column> columns = new ArrayList<>();
    /** NaN where a cell is no number. A row may end before the last columns, if they are empty in it. */
    final List<double[]> rows = new ArrayList<>();
    /** Whether every row ends with a separator. */
    boolean endsOpen = true;
    /** After the first row, the first line with a lone quoted empty cell, and the first with separators alone. */
    long emptyCell;
    long emptyRow;
    /** How many of the first columns the layout shows to be the names of the rows. */
    int labelColumns;
    /** Whether the header starts with //X, as CloudCompare's does. */
    boolean fromCloudCompare;
    private final TextSample sample;
    private final Optional<WordVectors> vectors;
    private final LimitedReader limits;
    private List<String> names = List.of();
    private final Set<Integer> declaredLabels = new HashSet<>();
    private long[] lines = new long[TOP_ROWS];
    /** Where the first few runs of empty lines start, and of lines with separators alone. */
    private final List<Long> blankLines = new ArrayList<>();
    private final List<Long> separatorLines = new ArrayList<>();
    private int unnamedColumns;
    private boolean seenRow;
    private int narrowest = Integer.MAX_VALUE;

    private Table(String file, TextDecoder text, TableOptions.Layout layout, Purpose purpose, boolean unknownLength)
            throws IOException {
        this.file = file;
        this.purpose = purpose;
        decimal = layout.decimal();
        sample = TextSample.of(text.reader);
        vectors = purpose == Purpose.POINTS ? WordVectors.of(sample, layout) : Optional.empty();
        dialect = vectors.isPresent() ? Dialect.SPACES : layout.dialect().orElseGet(() -> Dialect.of(sample, decimal));
        guessedEncoding = text.guessed;
        limits = new LimitedReader(file, text.reader, dialect.separator, unknownLength);
    }

    /** With {@code unknownLength}, nothing is known of the stream's length. */
    static Table read(String file, BufferedInputStream in, boolean unknownLength, TableOptions.Layout layout,
            Purpose purpose, Warnings warnings) throws IOException {
        Table table = new Table(file, new TextDecoder(file, in, layout.encoding()), layout, purpose, unknownLength);
        if (table.vectors.isPresent()) {
            table.labelColumns = 1;
            table.vectors.get().read(file, new BufferedReader(table.limits), row -> {
                table.limits.sawRow(row.cells().size());
                table.add(row);
            }, warnings);
            return table;
        }
        try (CSVParser parser = CSVParser.parse(table.limits, table.dialect.format())) {
            table.fill(parser, layout, warnings);
        }
        return table;
    }

    List<String> names() {
        return names;
    }

    /** The first empty line among the rows, or 0. Those of a double-spaced file do not count. */
    long gap() {
        boolean spaced = rows.size() > 2 && IntStream.range(1, rows.size()).allMatch(i -> lines[i] == lines[i - 1] + 2);
        return spaced ? 0 : amongRows(blankLines);
    }

    Labels labels(Column column) {
        return column.labels(values(column));
    }

    /** A column as the values by which the rows are split. */
    RowColumn groups(Column column) {
        Labels cells = labels(column);
        return new RowColumn(column.name, i -> Cells.isMissing(cells.texts().apply(i)) ? ""
                : decimal.plain(cells.texts().apply(i)), List.of(), i -> place(i, column));
    }

    /** A copy of a column's numbers, with NaN for its other cells. */
    double[] values(Column column) {
        return rows.stream().mapToDouble(row -> column.index < row.length ? row[column.index] : Double.NaN).toArray();
    }

    /** Whether a column has a different integer in every row. */
    boolean holdsIds(Column column) {
        if (!column.whole || column.numbers < rows.size()) {
            return false;
        }
        double[] sorted = values(column);
        Arrays.sort(sorted);
        return sorted[0] >= 0 && Double.isFinite(sorted[sorted.length - 1])
                && IntStream.range(1, sorted.length).allMatch(i -> sorted[i] > sorted[i - 1]);
    }

    /** Whether the layout marks a column as the names of the rows. Each level of pandas' index has an empty name. */
    boolean isIndex(Column column) {
        return column.index < Math.max(labelColumns, unnamedColumns);
    }

    boolean holdsWordVectors() {
        return vectors.isPresent();
    }

    boolean isHeaded() {
        return !names.isEmpty();
    }

    /** The flag that makes these columns labels. Advice names the file, as a flag would else apply to every table. */
    Message asLabels(Column... labels) {
        return Message.naming(Setting.LABEL_COLUMNS,
                file + "=" + Stream.of(labels).map(Column::handle).collect(Collectors.joining(",")));
    }

    /** The flag that lists this table's columns of data. */
    Message asData() {
        return Message.naming(Setting.COLUMNS, file + "=...");
    }

    /** The advice for a column that may be either. */
    Message labelsOrData(Column column) {
        return Message.of("; if it identifies the rows, give ", asLabels(column),
                ", and if it is data, list it with all the other data in ", asData());
    }

    /** The place of a cell, for a message. */
    String place(int row, Column column) {
        return placeOnLine(lines[row], column);
    }

    String placeOnLine(long line, Column column) {
        return file + ", line " + line + ", column " + column.title();
    }

    private long amongRows(List<Long> empty) {
        return empty.stream().filter(line -> line > lines[0] && line < lines[rows.size() - 1]).findFirst().orElse(0L);
    }

    private void fill(CSVParser parser, TableOptions.Layout layout, Warnings warnings) {
        Iterator<CSVRecord> records = parser.iterator();
        List<Row> top = new ArrayList<>();
        Row row = next(parser, records);
        long cells = 0;
        long chars = 0;
        for (; row != null && top.size() < TOP_ROWS && cells < TOP_CELLS && chars < TOP_CHARS;
                row = next(parser, records)) {
            top.add(row);
            cells += row.cells().size();
            chars += Stream.concat(row.cells().stream(), row.comments().stream()).mapToLong(String::length).sum();
        }
        if (top.isEmpty()) {
            throw new FileException(file, "it has no rows: it is empty, or every line starts with #");
        }
        Optional<Row> count = purpose == Purpose.POINTS ? countLine(top) : Optional.empty();
        count.ifPresent(top::remove);
        Header header = Header.of(file, dialect, top.stream().map(one -> one.plain(decimal)).toList(), layout, purpose,
                sample.quotesRowNames(), warnings);
        labelColumns = header.labelColumns();
        names = new ArrayList<>(header.names());
        unnamedColumns = (int) names.stream().takeWhile(String::isEmpty).count();
        fromCloudCompare = !names.isEmpty() && names.get(0).equalsIgnoreCase("//X");
        if (fromCloudCompare) {
            names.set(0, "X");
        }
        int width = top.stream().mapToInt(one -> one.cells().size()).max().orElse(0);
        layout.choice(Setting.LABEL_COLUMNS).ifPresent(
                list -> declaredLabels.addAll(ColumnSelection.of(file, Setting.LABEL_COLUMNS, list, names, width)));
        layout.splitBy().ifPresent(
                list -> declaredLabels.addAll(ColumnSelection.of(file, Setting.SPLIT_BY, list, names, width)));
        Row last = top.get(top.size() - 1);
        top.subList(header.rows(), top.size()).forEach(this::add);
        for (; row != null; row = next(parser, records)) {
            add(row);
            last = row;
        }
        if (rows.isEmpty()) {
            throw new FileException(file, "it has no rows below its header");
        }
        if (count.isPresent() && Tokens.parse(count.get().cell(0)) != rows.size()) {
            throw new FileException(file + ", line " + count.get().line(), Tokens.quote(count.get().cell(0))
                    + " stands alone, like a count of the points, but " + rows.size() + " rows follow; correct the"
                    + " line, or remove it");
        }
        emptyRow = amongRows(separatorLines);
        if (parser.hasTrailerComment()) {
            refuseHiddenRows(last, parser.getTrailerComment().lines().toList(), "after");
        }
        if (rows.size() > 1 && Cells.namesTotal(last.cell(0))) {
            throw new FileException(file + ", line " + last.line(),
                    Tokens.quote(last.cell(0)) + " looks like a row of totals; remove it, or rename it if it is data");
        }
        for (int c = columns.size(); c < names.size(); c++) {
            Column empty = new Column(c, names.get(c), false);
            empty.add(lines[0], "", decimal);
            columns.add(empty);
        }
    }

    /** The line that counts the points of a scan: first in a PTS file, and below the header in CloudCompare's. */
    private static Optional<Row> countLine(List<Row> top) {
        int at = top.get(0).cell(0).startsWith("//") ? 1 : 0;
        return at + 1 < top.size() && top.get(at).cells().size() == 1 && Cells.isInteger(top.get(at).cell(0))
                && top.get(at + 1).cells().size() >= 3 && top.get(at + 1).cells().stream().allMatch(Cells::isNumber)
                ? Optional.of(top.get(at)) : Optional.empty();
    }

    private @Nullable Row next(CSVParser parser, Iterator<CSVRecord> records) {
        List<String> comments = new ArrayList<>();
        boolean first = true;
        while (records.hasNext()) {
            CSVRecord record = records.next();
            if (record.hasComment()) {
                comments.addAll(record.getComment().lines().toList());
            }
            List<String> cells = dialect.cells(record);
            if (!cells.isEmpty()) {
                limits.sawRow(cells.size());
                seenRow = true;
                return new Row(parser.getCurrentLineNumber(), cells, comments,
                        dialect != Dialect.SPACES && record.size() > cells.size());
            } else if (record.size() == 1 && "".equals(record.get(0))) {
                emptyCell = emptyCell == 0 && seenRow ? parser.getCurrentLineNumber() : emptyCell;
            } else {
                List<Long> empty = record.size() == 1 || dialect == Dialect.SPACES ? blankLines : separatorLines;
                if (first && empty.size() <= TOP_ROWS) {
                    empty.add(parser.getCurrentLineNumber());
                }
            }
            first = false;
        }
        return null;
    }

    private void add(Row row) {
        refuseHiddenRows(row, row.comments(), "before");
        while (columns.size() < row.cells().size()) {
            int c = columns.size();
            Column column = new Column(c, c < names.size() ? names.get(c) : "",
                    c < labelColumns || declaredLabels.contains(c));
            if (!rows.isEmpty()) {
                column.add(lines[0], "", decimal);
                narrowest = Math.min(narrowest, c);
            }
            columns.add(column);
        }
        double[] values = new double[row.cells().size()];
        for (int c = 0; c < values.length; c++) {
            Column column = columns.get(c);
            String cell = row.cell(c);
            values[c] = column.add(row.line(), cell, decimal);
            if (column.needsText(cell, values[c])) {
                limits.keptLabel(cell.length());
                column.texts.put(rows.size(), cell);
            }
        }
        // Only a column's first gap is noted, so that one wide row does not make every other cost as much.
        for (int c = values.length; c < Math.min(narrowest, columns.size()); c++) {
            columns.get(c).add(row.line(), "", decimal);
        }
        narrowest = Math.min(narrowest, values.length);
        endsOpen &= row.open();
        if (rows.size() == lines.length) {
            lines = Arrays.copyOf(lines, 2 * lines.length);
        }
        lines[rows.size()] = row.line();
        rows.add(values);
    }

    /** A row that starts with a spreadsheet's #N/A, or with a label such as #ff0000, must not pass for a comment. */
    private void refuseHiddenRows(Row near, List<String> comments, String side) {
        for (String comment : comments) {
            List<String> cells = dialect.cells("#" + comment);
            boolean labelled = Cells.isWord(near.cell(0)) && cells.size() == near.cells().size()
                    && numbers(cells) == numbers(near.cells());
            if (labelled || Cells.isMissing(cells.get(0))) {
                throw new FileException(file + ", " + side + " line " + near.line(), Tokens.quote("#" + comment)
                        + " may be a comment or a row; remove it, or put its first cell in quotes");
            }
        }
    }

    private static long numbers(List<String> cells) {
        return cells.stream().filter(Cells::isNumber).count();
    }
}
