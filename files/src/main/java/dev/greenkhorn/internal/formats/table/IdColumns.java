package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Quantity;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Finds the columns of a matrix that may name its points. It goes by what they hold, whatever their names are. */
final class IdColumns {
    /** A pattern is a doubt if costs would show it by chance less often than this. */
    private static final double CHANCE = 0.1;
    /** A list of pairs has its sources and targets among so many of its first columns. */
    private static final int LEADING_COLUMNS = 8;

    private final Table table;
    private final List<Column> columns;
    private final int rows;
    private final List<Column> fractional;
    /** The share of whole numbers in the columns that have decimals. */
    private final double round;

    /** Takes the columns that are about to be read as the matrix. */
    IdColumns(Table table, List<Column> columns) {
        this.table = table;
        this.columns = columns;
        rows = table.rows.size();
        fractional = columns.stream().filter(column -> !column.whole).toList();
        round = table.rows.stream().mapToLong(row -> fractional.stream().filter(c -> row[c.index] % 1 == 0).count())
                .sum() / Math.max(1.0, (double) rows * fractional.size());
    }

    /** Warns of the first doubt, or refuses the table if hardly any is left. A matrix of distances raises none. */
    void check(Quantity quantity, Warnings warnings) {
        if (rows < 3 || (rows == columns.size()
                && IntStream.range(0, rows).allMatch(i -> table.rows.get(i)[columns.get(i).index] == 0))) {
            return;
        }
        List<Column> ends = quantity == Quantity.COST ? pairEnds() : List.of();
        if (!ends.isEmpty()) {
            warnings.accept(table.file + ": it is read as a matrix of " + columns.size() + " columns; if it has a row"
                    + " for each pair, give ", table.asLabels(ends.get(0), ends.get(1)), " and name the one column of"
                    + " costs with ", table.asData(), ". If it is a matrix, list all its columns there");
            return;
        }
        columns.stream().filter(column -> columns.size() > 1 && looksLikeIds(column)).findFirst().ifPresent(column -> {
            String doubt = "column " + column.title() + (counts(column) ? " counts up from " + (long) top(column)
                    : " holds whole numbers that look like ids");
            if (isSurelyIds(column)) {
                throw new FileException(table.file, doubt, table.labelsOrData(column));
            }
            warnings.accept(table.file + ": " + doubt + ", but is read as data", table.labelsOrData(column));
        });
    }

    /** Among decimals, it is enough to be whole. Among whole numbers, ids count up, rise alone, or lie far above. */
    private boolean looksLikeIds(Column column) {
        if (!column.whole) {
            return false;
        }
        boolean first = column.equals(columns.get(0));
        int places = first ? 1 : columns.size();
        if (!fractional.isEmpty()) {
            double[] values = table.values(column);
            return Arrays.stream(values).allMatch(value -> value >= 0 && Double.isFinite(value))
                    && Arrays.stream(values).anyMatch(value -> value != values[0])
                    && (places * Math.pow(round, rows) < CHANCE || (first && table.holdsIds(column)));
        } else if (rows < FirstRowChecks.SORTED_IDS || !(first || column.rising) || !table.holdsIds(column)) {
            return false;
        }
        double orders = IntStream.rangeClosed(1, rows).asDoubleStream().reduce(1, (a, b) -> a * b);
        return counts(column) || (first && liesAboveTheRest(column)) || (column.rising && places / orders < CHANCE
                && columns.stream().filter(other -> other.rising).count() == 1);
    }

    /** A small matrix of round costs may have such a column by chance, and a square one may hold distances. */
    private boolean isSurelyIds(Column column) {
        if (!column.equals(columns.get(0)) || fractional.isEmpty() || rows < FirstRowChecks.SORTED_IDS) {
            return false;
        }
        boolean bare = column.point == null && column.comma == null;
        return (counts(column) && rows != columns.size() && (bare || top(column) <= 1))
                || (bare && top(column) > 0 && table.holdsIds(column) && fractional.size() > 1
                        && fractional.size() == columns.size() - 1 && round < CHANCE);
    }

    private boolean liesAboveTheRest(Column column) {
        double least = Arrays.stream(table.values(column)).min().orElse(0);
        return table.rows.stream().allMatch(row -> columns.stream()
                .allMatch(other -> other.equals(column) || row[other.index] < least));
    }

    private boolean counts(Column column) {
        return IntStream.range(0, rows).allMatch(i -> table.rows.get(i)[column.index] == top(column) + i);
    }

    private double top(Column column) {
        return table.rows.get(0)[column.index];
    }

    /** Two columns that each repeat their names, but never a pair of them; or none. */
    private List<Column> pairEnds() {
        List<Column> ends = table.columns.stream().limit(LEADING_COLUMNS).filter(column -> column.filled == rows
                && (column.whole || !columns.contains(column)) && distinct(column) < rows).toList();
        for (int c = 1; c < ends.size() && rows >= FirstRowChecks.SORTED_IDS; c++) {
            List<Column> pair = ends.subList(c - 1, c + 1);
            IntFunction<String> from = table.labels(pair.get(0)).texts();
            IntFunction<String> to = table.labels(pair.get(1)).texts();
            // Whole costs do that by chance, but seldom come in runs, or fill half of the table of their pairs.
            boolean tidy = (columns.size() == 3 && pair.equals(columns.subList(0, 2))) || !fractional.isEmpty()
                    || !columns.containsAll(pair) || distinct(pair.get(0)) * distinct(pair.get(1)) <= 2L * rows
                    || IntStream.range(1, rows).filter(i -> !from.apply(i).equals(from.apply(i - 1))).count() + 1
                            == distinct(pair.get(0));
            if (tidy && !pair.containsAll(columns) && columns.size() <= LEADING_COLUMNS
                    && IntStream.range(0, rows).mapToObj(i -> List.of(from.apply(i), to.apply(i))).distinct().count()
                            == rows) {
                return pair;
            }
        }
        return List.of();
    }

    private long distinct(Column column) {
        return IntStream.range(0, rows).mapToObj(table.labels(column).texts()).distinct().count();
    }
}
