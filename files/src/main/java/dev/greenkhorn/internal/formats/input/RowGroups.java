package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.RowColumn;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Divides the rows of a file by their values in one column, into a cloud for each value, in ascending order. */
final class RowGroups {
    private static final Pattern NUMBER = Pattern.compile("\\d+(?:\\.\\d+)?");
    private static final Pattern PIECE = Pattern.compile(NUMBER + "|\\D+");
    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d(-\\d\\d([T ][\\d:.]+Z?)?)?");
    /** Totals that differ by less than this share are the same but for rounding. */
    private static final double SAME_TOTAL = 1e-9;
    /** Beyond this many values, a column with hardly two rows for each was probably not meant. */
    private static final int FEW_VALUES = 20;
    private static final int MOST_LISTED = 12;

    private final String file;
    private final Reading<Measure> whole;
    private final RowColumn column;
    private final Warnings warnings;
    private final boolean numeric;
    private final List<String> values = new ArrayList<>();
    private final List<int[]> rows = new ArrayList<>();

    RowGroups(String file, Reading<Measure> whole, RowColumn column, Warnings warnings) {
        this.file = file;
        this.whole = whole;
        this.column = column;
        this.warnings = warnings.about(file);
        Map<String, List<Integer>> spelt = bySpelling();
        numeric = column.order().isEmpty() && spelt.keySet().stream().noneMatch(v -> Double.isNaN(Tokens.parse(v)));
        Map<String, List<Integer>> sorted = new TreeMap<>(order());
        spelt.forEach((value, own) -> sorted.computeIfAbsent(value, any -> new ArrayList<>()).addAll(own));
        sorted.forEach((value, own) -> {
            values.add(value);
            rows.add(own.stream().mapToInt(Integer::intValue).sorted().toArray());
        });
        if (values.size() == 1) {
            throw new FileException(file, Setting.SPLIT_BY, " needs a column with two or more values, but " + title()
                    + " is " + Tokens.quote(values.get(0)) + " in every row");
        } else if (values.size() < spelt.size()) {
            this.warnings.accept(title() + " writes one number in several ways, and those rows are taken together");
        }
        if (values.size() > FEW_VALUES && 2 * values.size() > whole.value().size()) {
            this.warnings.accept(title() + " has " + values.size() + " values in " + whole.value().size()
                    + " rows, so many marginals have one point; if it is a continuous time, round it");
        }
    }

    /** The clouds. Unless they keep their {@code totals}, weights whose totals differ are each scaled to 1. */
    List<Cloud> clouds(boolean totals) {
        double[][] points = whole.value().points();
        double[] weights = whole.value().weights();
        double[] sums = rows.stream().mapToDouble(own -> Arrays.stream(own).mapToDouble(i -> weights[i]).sum())
                .toArray();
        boolean uniform = whole.value().isUniform();
        boolean scaled = !uniform && !totals
                && Arrays.stream(sums).anyMatch(sum -> Math.abs(sum - sums[0]) > SAME_TOTAL * sums[0]);
        List<Cloud> clouds = new ArrayList<>();
        for (int k = 0; k < sums.length; k++) {
            int[] own = rows.get(k);
            String name = file + "[" + (column.name().isEmpty() ? "" : column.name() + "=")
                    + values.get(k).replaceAll("\\p{Cc}", "?") + "]";
            double[][] part = Arrays.stream(own).mapToObj(i -> points[i]).toArray(double[][]::new);
            double divisor = scaled && sums[k] > 0 ? sums[k] : 1;
            try {
                Measure measure = uniform ? Measure.uniform(part)
                        : Measure.of(part, Arrays.stream(own).mapToDouble(i -> weights[i] / divisor).toArray());
                clouds.add(new Cloud(name, measure.named(name), labels(own, values.get(k))));
            } catch (InvalidProblemException e) {
                throw new FileException(name, e.message());
            }
        }
        if (scaled) {
            warnings.accept("the weights have different totals for the values of " + title() + " ("
                    + listed(Arrays.stream(sums).mapToObj(sum -> Float.toString((float) sum)).toList())
                    + "), so each marginal is scaled to total 1; ", Setting.NORMALIZED, " confirms that, and ",
                    Setting.UNBALANCED, " lets them differ");
        }
        return clouds;
    }

    /** The end of the file's description. */
    String description() {
        return "; split by " + title() + " into " + values.size() + " marginals"
                + (whole.value().isUniform() ? " of equal mass" : "") + ", in "
                + (numeric ? "numeric order" : column.order().isEmpty() ? "natural order" : "the categories' order")
                + ": " + listed(IntStream.range(0, values.size()).mapToObj(k -> Tokens.quote(values.get(k)) + " ("
                        + rows.get(k).length + (rows.get(k).length == 1 ? " point)" : " points)")).toList());
    }

    /** Warns of an order that may not be the user's: of text that is neither dates nor one word with a number. */
    void doubtOrder() {
        boolean sure = numeric || !column.order().isEmpty() || values.size() == 2
                || values.stream().allMatch(value -> ISO_DATE.matcher(value).matches())
                || (values.stream().map(value -> NUMBER.matcher(value).replaceFirst("0")).distinct().count() == 1);
        if (!sure) {
            warnings.accept("the values of " + title() + " are put in alphabetical order, with any numbers in"
                    + " them compared by size: " + Tokens.list(values) + "; for another order, split by numbers");
        }
    }

    private Map<String, List<Integer>> bySpelling() {
        Map<String, List<Integer>> spelt = new LinkedHashMap<>();
        for (int i = 0; i < whole.value().size(); i++) {
            spelt.computeIfAbsent(column.texts().apply(i), any -> new ArrayList<>()).add(i);
        }
        List<Integer> missing = spelt.get("");
        if (missing != null) {
            throw new FileException(column.place().apply(missing.get(0)), "the value is missing"
                    + (missing.size() > 1 ? ", as in " + missing.size() + " rows in all" : "") + ", so ",
                    Setting.SPLIT_BY, " cannot place the row; fill it in, or remove the row");
        }
        return spelt;
    }

    private Comparator<String> order() {
        if (numeric) {
            // Adding zero makes −0 and 0 one value. Long integers may differ only beyond a double's digits.
            return Comparator.<String>comparingDouble(value -> Tokens.parse(value) + 0.0)
                    .thenComparing(value -> value.matches("-?\\d{16,}") ? new BigDecimal(value) : BigDecimal.ZERO);
        } else if (column.order().isEmpty()) {
            return RowGroups::naturally;
        }
        Map<String, Integer> ranks = new HashMap<>();
        column.order().forEach(value -> ranks.putIfAbsent(value, ranks.size()));
        return Comparator.comparing(value -> ranks.getOrDefault(value, -1));
    }

    /** Alphabetical order, but for the numbers in the texts: day2 comes before day10, and E8.25 before E8.5. */
    private static int naturally(String one, String other) {
        int order = Arrays.compare(pieces(one), pieces(other),
                (a, b) -> NUMBER.matcher(a).matches() && NUMBER.matcher(b).matches()
                        ? new BigDecimal(a).compareTo(new BigDecimal(b)) : a.compareToIgnoreCase(b));
        return order != 0 ? order : one.compareTo(other);
    }

    private static String[] pieces(String text) {
        return PIECE.matcher(text).results().map(MatchResult::group).toArray(String[]::new);
    }

    /** The rows' own names, or else their numbers in the file, and then the value that they share. */
    private List<Labels> labels(int[] own, String value) {
        List<Labels> labels = new ArrayList<>();
        whole.rowLabels().forEach(all -> labels.add(new Labels(all.name(), i -> all.texts().apply(own[i]))));
        if (labels.isEmpty()) {
            labels.add(new Labels("row", i -> Integer.toString(own[i])));
        }
        labels.add(new Labels(column.name(), i -> value));
        return labels;
    }

    private String title() {
        return column.name().isEmpty() ? "its column" : "column " + Tokens.quote(column.name());
    }

    private static String listed(List<String> items) {
        return items.stream().limit(MOST_LISTED)
                .collect(Collectors.joining(", ", "", items.size() > MOST_LISTED ? ", ..." : ""));
    }
}
