package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Warnings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Reads what only Gromov-Wasserstein needs. Rows that have labels are put in the order of their space's points. */
public final class SpaceFiles {
    private final Inputs inputs;
    private final MarginalLabels known;
    private final Warnings warnings;

    SpaceFiles(Inputs inputs, MarginalLabels known, Warnings warnings) {
        this.inputs = inputs;
        this.known = known;
        this.warnings = warnings;
    }

    /**
     * The costs within a space, and the weights of its points.
     *
     * @param weights uniform if no file gave them
     */
    public record Matrix(CostTensor costs, Measure weights, List<Labels> labels) {}

    /** Reads a square matrix for each space, with a file of weights for each or for none. */
    public List<Matrix> matrices(List<Path> files, List<Path> weightFiles) {
        List<Matrix> matrices = IntStream.range(0, files.size()).mapToObj(k -> {
            Histograms bins = inputs.histogramsOnRows(files.get(k)).onSameBins("gromov");
            Measure weights = weightFiles.isEmpty() ? Measure.uniform(bins.cost().shape()[0])
                    : bins.one(weightFiles.get(k));
            return new Matrix(bins.cost(), weights, bins.labels());
        }).toList();
        known.start(matrices.stream().map(Matrix::labels).toList(),
                matrices.stream().mapToInt(matrix -> matrix.weights().size()).toArray());
        return matrices;
    }

    /** Reads the features of the points of each space. Columns that have the same names are matched by name. */
    public List<double[][]> features(List<Path> files, int[] sizes) {
        List<Cloud> tables = inputs.besideMarginals(files);
        return IntStream.range(0, sizes.length).mapToObj(k -> inOrder(tables.get(k), k, sizes[k])).toList();
    }

    /** Reads a matrix with a row for each point of the first space, and a column for each of the second. */
    public CostTensor between(Path file, int[] sizes) {
        CostTensor table = inputs.factor(file, new int[] {0, 1}).table(sizes).orElseThrow();
        if (!Arrays.equals(table.shape(), sizes)) {
            throw new FileException(file.toString(), "it holds " + NumericArray.describe(table.shape()) + " numbers,"
                    + " but the spaces have " + sizes[0] + " and " + sizes[1] + " points");
        }
        return table;
    }

    private double[][] inOrder(Cloud table, int k, int size) {
        double[][] rows = table.measure().points();
        if (rows.length != size) {
            throw new FileException(table.name(), "it has the features of " + rows.length + " points, but space "
                    + (k + 1) + " has " + size);
        }
        Warnings about = warnings.about(Path.of(table.name()));
        if (!table.measure().isUniform()) {
            about.accept("its weights are neither features nor the weights of the points, and are left out; see ",
                    Setting.WEIGHT_COLUMN);
        }
        int[] places = IntStream.range(0, size).toArray();
        if (!table.labels().isEmpty()) {
            FactorTables.match(table.labels(), k, known, places, about);
        }
        double[][] ordered = new double[size][];
        for (int i = 0; i < size; i++) {
            ordered[places[i]] = rows[i];
        }
        return ordered;
    }
}
