package dev.greenkhorn.internal.formats;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** A text table, read in one pass. It keeps the numbers, and of the text only what a message may need. */
final class Table {
    /** The header is looked for among this many rows. */
    private static final int TOP_ROWS = 50;
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?(totals?|sum):?");

    final String file;
    final Dialect dialect;
    final List<Column> columns = new ArrayList<>();
    /** NaN where a cell is no number. A row may end before the last columns, if they are empty in it. */
    final List<double[]> rows = new ArrayList<>();
    /** Whether the first cell is 0, which is also how pandas heads a lone unnamed column. */
    boolean startsWithBareZero;
    private List<String> names = List.of();
    private long[] lines = new long[TOP_ROWS];

    private Table(String file, Dialect dialect) {
        this.file = file;
        this.dialect = dialect;
    }

    static Table read(String file, BufferedReader text) throws IOException {
        Table table = new Table(file, Dialect.of(text));
        try (CSVParser parser = CSVParser.parse(text, table.dialect.format())) {
            table.fill(parser);
        }
        return table;
    }

    boolean isHeaded() {
        return !names.isEmpty();
    }

    /** The place of a cell, for a message. */
    String place(int row, Column column) {
        return placeOnLine(lines[row], column);
    }

    String placeOnLine(long line, Column column) {
        return file + ", line " + line + ", column " + column.title();
    }

    private void fill(CSVParser parser) {
        Iterator<CSVRecord> records = parser.iterator();
        List<Row> top = new ArrayList<>();
        Row row = next(parser, records);
        for (; row != null && top.size() < TOP_ROWS; row = next(parser, records)) {
            top.add(row);
        }
        if (top.isEmpty()) {
            throw new FileException(file, "it has no rows: it is empty, or every line starts with #");
        }
        Header header = Header.of(file, dialect, top);
        names = header.names();
        startsWithBareZero = top.get(0).cell(0).equals("0");
        Row last = top.get(top.size() - 1);
        top.subList(header.rows(), top.size()).forEach(this::add);
        for (; row != null; row = next(parser, records)) {
            add(row);
            last = row;
        }
        if (parser.hasTrailerComment()) {
            refuseHiddenRows(last, parser.getTrailerComment().lines().toList(), "after");
        }
        if (rows.size() > 1 && TOTAL.matcher(last.cell(0)).matches()) {
            throw new FileException(file + ", line " + last.line(),
                    Cells.quote(last.cell(0)) + " looks like a row of totals; remove it, or rename it if it is data");
        }
        for (int c = columns.size(); c < names.size(); c++) {
            Column empty = new Column(c, names.get(c));
            empty.add(lines[0], "");
            columns.add(empty);
        }
    }

    private @Nullable Row next(CSVParser parser, Iterator<CSVRecord> records) {
        List<String> comments = new ArrayList<>();
        while (records.hasNext()) {
            CSVRecord record = records.next();
            if (record.hasComment()) {
                comments.addAll(record.getComment().lines().toList());
            }
            List<String> cells = dialect.cells(record);
            if (!cells.isEmpty()) {
                return new Row(parser.getCurrentLineNumber(), cells, comments);
            }
        }
        return null;
    }

    private void add(Row row) {
        refuseHiddenRows(row, row.comments(), "before");
        while (columns.size() < row.cells().size()) {
            int c = columns.size();
            Column column = new Column(c, c < names.size() ? names.get(c) : "");
            if (!rows.isEmpty()) {
                column.add(lines[0], "");
            }
            columns.add(column);
        }
        double[] values = new double[columns.size()];
        for (int c = 0; c < values.length; c++) {
            values[c] = columns.get(c).add(row.line(), row.cell(c));
        }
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
                throw new FileException(file + ", " + side + " line " + near.line(), Cells.quote("#" + comment)
                        + " may be a comment or a row; remove it, or put its first cell in quotes");
            }
        }
    }

    private static long numbers(List<String> cells) {
        return cells.stream().filter(Cells::isNumber).count();
    }
}
