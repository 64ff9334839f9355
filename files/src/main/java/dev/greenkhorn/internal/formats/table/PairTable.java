package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Quantity;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A cost with a row for each pair: a source, a target and a cost. A pair that has no row is forbidden.
 *
 * @param sources the column that names the points of the first marginal
 * @param targets the column that names those of the second
 * @param costs the column of costs
 */
record PairTable(Table table, Column sources, Column targets, Column costs) {
    private static final String SUFFIX = ")([ _.-]?(id|name|label|index|idx|node|code|no|key))?";
    private static final Pattern SOURCE = Pattern.compile(
            "(?i)(origin|orig|source|src|from|start|row|i|u|supplier|sender|index_1" + SUFFIX);
    private static final Pattern TARGET = Pattern.compile(
            "(?i)(destination|dest|target|dst|tgt|to|end|sink|col|column|j|v|customer|receiver|index_2" + SUFFIX);
    private static final Pattern ACCENTS = Pattern.compile("\\p{M}");
    private static final Pattern GAPS = Pattern.compile("[\\s\\p{Z}\\p{P}]+");
    private static final Pattern ZEROS = Pattern.compile("^0+(?=\\d)|\\.0*$");
    private static final Pattern COST = Pattern.compile("(?i)(.*[ _.-])?costs?([ _.(\\[-].*)?");

    /**
     * The table as a list of pairs, if the names of two columns say so. Otherwise it must have two columns of labels,
     * of which one repeats, beside one of numbers: as a matrix that would have a single column, and nothing to solve.
     *
     * @param chosen the columns that a flag has chosen as costs
     * @param declared those that a flag has made labels
     */
    static Optional<PairTable> of(Table table, List<Column> labels, List<Column> values, List<Column> chosen,
            List<Column> declared) {
        List<Column> ends = Stream.of(SOURCE, TARGET).map(name -> table.columns.stream()
                .filter(column -> matches(name, column) && !chosen.contains(column)
                        && (column.whole || labels.contains(column))).findFirst()).flatMap(Optional::stream).toList();
        List<Column> rest = (chosen.isEmpty() ? values : chosen).stream().filter(column -> !ends.contains(column))
                .toList();
        if (ends.size() == 2 && !rest.isEmpty()) {
            return Optional.of(new PairTable(table, ends.get(0), ends.get(1), costColumn(table, rest)));
        }
        List<Column> costs = chosen.isEmpty() ? values : chosen;
        // A further column may number the rows, as pandas' index does.
        List<Column> named = labels.size() > 2 && declared.size() == 2 ? declared
                : labels.size() > 2 && labels.get(0).words == 0 && !repeats(table, labels.get(0))
                ? labels.subList(1, labels.size()) : labels;
        return costs.size() == 1 && named.size() == 2 && named.stream().anyMatch(column -> repeats(table, column))
                ? Optional.of(new PairTable(table, named.get(0), named.get(1), costs.get(0))) : Optional.empty();
    }

    private static Column costColumn(Table table, List<Column> candidates) {
        List<Column> named = candidates.size() == 1 ? candidates
                : candidates.stream().filter(column -> matches(COST, column)).toList();
        if (named.size() != 1) {
            throw new FileException(table.file, "it has a row for each pair, but its costs could be any of "
                    + Tokens.list(candidates.stream().map(Column::handle).toList()) + "; choose one with ",
                    table.asData(), ". If it is a matrix, list all its columns there");
        }
        return named.get(0);
    }

    private static boolean matches(Pattern name, Column column) {
        return column.name.length() <= Tokens.LONGEST_NAME && name.matcher(column.name).matches();
    }

    private static boolean repeats(Table table, Column column) {
        Set<String> seen = new HashSet<>();
        IntFunction<String> texts = table.labels(column).texts();
        return IntStream.range(0, table.rows.size()).anyMatch(row -> !seen.add(texts.apply(row)));
    }

    /** The matrix, with the labels of its rows and columns. */
    Reading<CostTensor> read(AmbiguityChecks ambiguities, Warnings warnings) {
        ambiguities.checkNumbers(List.of(costs));
        Side from = side(sources, List.of());
        Side to = side(targets, from.names);
        refuseRepeatedPairs(from, to);
        warnOfTwins(sources, from.names, warnings);
        warnOfTwins(targets, to.names, warnings);
        double[] values = table.rows.stream().mapToDouble(row -> row[costs.index]).toArray();
        for (int row = 0; row < values.length; row++) {
            if (!Quantity.COST.allows(values[row])) {
                throw Quantity.COST.refusal(table.place(row, costs), values[row]);
            }
        }
        List<String> unused = table.columns.stream().filter(column -> column.filled > 0
                && !List.of(sources, targets, costs).contains(column)).map(Column::handle).toList();
        Reading<CostTensor> matrix = Reading.ofSparse(
                CostTensor.sparse(from.names.size(), to.names.size(), from.points, to.points, values),
                "; a row for each pair, from column " + sources.title() + " to column " + targets.title()
                        + "; costs: column " + costs.title()
                        + (unused.isEmpty() ? "" : "; not used: " + Tokens.list(unused)));
        return new Reading<>(matrix.value(), matrix.description(), List.of(from.labels),
                Optional.of(List.of(to.labels)), Optional.empty());
    }

    /** The points of one marginal: their names in order, and the point of each row of the table. */
    private record Side(List<String> names, int[] points, Labels labels) {}

    /**
     * Whole numbers are put in ascending order, and other names stay in the order of their first rows.
     *
     * @param opposite the names of the other side, whose order is taken if they are the same names
     */
    private Side side(Column column, List<String> opposite) {
        IntFunction<String> texts = table.labels(column).texts();
        Map<String, Integer> places = new LinkedHashMap<>();
        int[] points = new int[table.rows.size()];
        for (int row = 0; row < points.length; row++) {
            String name = texts.apply(row);
            if (name.isEmpty()) {
                throw new FileException(table.place(row, column), "the pair lacks the name of a point");
            }
            points[row] = places.computeIfAbsent(name, first -> places.size());
        }
        List<String> met = places.keySet().equals(Set.copyOf(opposite)) ? opposite : List.copyOf(places.keySet());
        boolean numbered = met.stream().allMatch(Cells::isInteger);
        List<String> names = numbered ? met.stream().sorted(Comparator.comparingDouble(Tokens::parse)).toList() : met;
        int[] order = new int[names.size()];
        IntStream.range(0, order.length).forEach(p -> order[Objects.requireNonNull(places.get(names.get(p)))] = p);
        Arrays.setAll(points, row -> order[points[row]]);
        boolean ordered = numbered
                || IntStream.range(1, names.size()).allMatch(p -> names.get(p - 1).compareTo(names.get(p)) < 0);
        return new Side(names, points, new Labels(column.name, names::get, ordered, true));
    }

    /** A name that is spelt in two ways makes two points of one. */
    private void warnOfTwins(Column column, List<String> names, Warnings warnings) {
        Map<String, String> spellings = new HashMap<>();
        for (String name : names) {
            String twin = spellings.putIfAbsent(plain(name), name);
            if (twin != null) {
                warnings.accept(table.file + ": " + Tokens.quote(twin) + " and " + Tokens.quote(name) + " in column "
                        + column.title() + " are read as two points; if they are one, spell them alike");
                return;
            }
        }
    }

    /** A name without its capitals, accents and punctuation, or a number without its idle zeros. */
    private static String plain(String name) {
        if (Cells.isNumber(name)) {
            return ZEROS.matcher(name).replaceAll("");
        }
        String letters = ACCENTS.matcher(Normalizer.normalize(name, Normalizer.Form.NFKD)).replaceAll("");
        return GAPS.matcher(letters).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    }

    private void refuseRepeatedPairs(Side from, Side to) {
        IntToLongFunction key = row -> (long) from.points[row] << Integer.SIZE | to.points[row];
        long[] keys = IntStream.range(0, from.points.length).mapToLong(key).sorted().toArray();
        IntStream.range(1, keys.length).filter(e -> keys[e] == keys[e - 1]).findFirst().ifPresent(e -> {
            int row = IntStream.range(0, keys.length).filter(r -> key.applyAsLong(r) == keys[e]).toArray()[1];
            throw new FileException(table.place(row, costs), "the pair from "
                    + Tokens.quote(from.names.get(from.points[row])) + " to "
                    + Tokens.quote(to.names.get(to.points[row])) + " has an earlier row; keep one cost for each pair");
        });
    }
}
