package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a cost matrix and histograms over its rows, the bins. Bins that have labels are matched by them. */
public final class Histograms {
    /**
     * One row of a table of histograms. Its weights have not been checked.
     *
     * @param name its labels, or else its index in the file
     */
    public record Row(String name, double[] weights) {
        /** The histogram under its name, if its weights are valid. */
        public Measure measure() {
            try {
                return Measure.ofWeights(weights).named(name);
            } catch (InvalidProblemException e) {
                throw new FileException(name, e.message());
            }
        }
    }

    private static final String OWNER = "the cost";

    private final Inputs inputs;
    private final Warnings warnings;
    private final CostTensor cost;
    private final int bins;
    private final List<Labels> rowLabels;
    private final List<Labels> columnLabels;
    /** The cost's labels, or else those of the first histogram that has any. */
    private List<Labels> labels;

    Histograms(Inputs inputs, Path costFile, Warnings warnings) {
        this.inputs = inputs;
        this.warnings = warnings;
        cost = inputs.costs(costFile);
        bins = cost.shape()[0];
        rowLabels = inputs.labels(0);
        columnLabels = inputs.labels(1);
        labels = rowLabels.isEmpty() && isSquare() ? columnLabels : rowLabels;
    }

    /** Refuses a cost whose columns are not the bins of its rows. */
    Histograms onSameBins(String job) {
        if (!isSquare()) {
            throw new FileException(cost.name(), job + " is not supported with a cost of "
                    + NumericArray.describe(cost.shape()) + ": it needs a square matrix, whose rows and columns are the"
                    + " same bins");
        }
        refuseOtherBins(job, rowLabels, columnLabels);
        return this;
    }

    public CostTensor cost() {
        return cost;
    }

    /** The labels of the bins. */
    public List<Labels> labels() {
        return labels;
    }

    /** The labels of the columns. Those of a square matrix that has none are the bins'. */
    public List<Labels> columnLabels() {
        return columnLabels.isEmpty() && isSquare() ? labels : columnLabels;
    }

    /** Reads a file that holds one histogram. */
    public Measure one(Path path) {
        MarginalLabels matcher = matcher();
        Measure histogram = inputs.weights(path, matcher, OWNER);
        if (histogram.size() != bins) {
            throw new FileException(path.toString(), "it has " + histogram.size() + " weights, but " + cost.name()
                    + " has " + bins + " bins");
        }
        labels = matcher.of(0);
        return histogram;
    }

    /** Reads a matrix with a histogram in each row. In a sparse one, a bin that is not listed has no weight. */
    public List<Row> table(Path path) {
        Reading<CostTensor> reading = inputs.read(path,
                (format, file) -> format.histograms(file, labels.isEmpty() ? List.of() : texts(labels.get(0))));
        CostTensor table = reading.value();
        int[] shape = table.shape();
        if (shape.length != 2 || shape[1] != bins) {
            throw new FileException(path.toString(), "it holds " + NumericArray.describe(shape) + " numbers, but each"
                    + " row must be a histogram over the " + bins + " bins of " + cost.name(),
                    shape[0] == bins ? "; if each column is one, save the transpose"
                    : shape[1] > bins ? Message.of("; if a column holds labels, name it with ",
                    Message.naming(Setting.LABEL_COLUMNS, path + "=...")) : "");
        }
        inputs.redescribe(text -> table.isSparse() ? path + ": " + shape[0] + " sparse histograms of " + bins + " bins"
                : text.replace(NumericArray.describe(shape) + " costs", shape[0] + " histograms of " + bins + " bins"));
        // Matching the columns' numbers as if they were weights tells where each column goes.
        double[] order = matcher().match(Measure.ofWeights(IntStream.rangeClosed(1, bins).asDoubleStream().toArray()),
                reading.columnLabels().orElse(List.of()), OWNER, note -> inputs.redescribe(text -> text + note),
                warnings.about(path)).weights();
        double[] line = new double[bins];
        return IntStream.range(0, shape[0]).mapToObj(i -> {
            table.read((long) i * bins, bins, line, 0);
            String name = reading.rowLabels().stream().map(column -> column.texts().apply(i))
                    .collect(Collectors.joining(" "));
            return new Row(name.isBlank() ? path + "[" + i + "]" : name, Arrays.stream(order)
                    .map(column -> line[(int) column - 1])
                    .map(weight -> table.isSparse() && Double.isInfinite(weight) ? 0 : weight).toArray());
        }).toList();
    }

    private boolean isSquare() {
        return Arrays.equals(cost.shape(), new int[] {bins, bins});
    }

    private MarginalLabels matcher() {
        MarginalLabels matcher = new MarginalLabels();
        matcher.start(List.of(labels), bins);
        return matcher;
    }

    /** Labels that have nothing in common, as R's 1, 2… and V1, V2… do, say nothing about the bins. */
    private void refuseOtherBins(String job, List<Labels> rows, List<Labels> columns) {
        if (columns.isEmpty()) {
            return;
        }
        List<String> across = texts(columns.get(0));
        List<List<String>> related = rows.stream().map(this::texts)
                .filter(down -> !Collections.disjoint(Set.copyOf(down), across)).toList();
        if (!related.isEmpty() && !related.contains(across)) {
            int bin = Arrays.mismatch(related.get(0).toArray(), across.toArray());
            throw new FileException(cost.name(), job + " needs the same bins in the same order on both axes, but"
                    + " row " + (bin + 1) + " is " + Tokens.quote(related.get(0).get(bin)) + " and column " + (bin + 1)
                    + " is " + Tokens.quote(across.get(bin)));
        }
    }

    private List<String> texts(Labels column) {
        return IntStream.range(0, bins).mapToObj(column.texts()).toList();
    }
}
