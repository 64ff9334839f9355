package dev.greenkhorn.internal.formats.hdf5;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Tokens;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parts of an AnnData file that are more than one dataset: sparse matrices, data frames and the cells' names. */
final class AnnData {
    private AnnData() {}

    /** Whether the group stands for one array. The members of such a group mean nothing alone. */
    static boolean isArray(Group group) {
        return isSparse(group) || encoding(group).matches("categorical|nullable-.*")
                || (encoding(group).equals("dataframe") && group.getPath().startsWith("/obsm/"));
    }

    static boolean isSparse(Node node) {
        return encoding(node).matches("cs[rc](_matrix)?");
    }

    static NumericArray read(Group group, Datasets datasets) {
        if (isSparse(group)) {
            return sparse(group, datasets);
        }
        if (group.getChildren().get("codes") instanceof Dataset codes) {
            return decoded(codes, group.getChildren().get("categories"), datasets);
        }
        List<Node> columns = Attributes.texts(group, "column-order").stream().map(group::getChild).toList();
        if (columns.isEmpty() || !columns.stream().allMatch(Dataset.class::isInstance)) {
            throw notNumbers(group, datasets);
        }
        List<double[]> values = columns.stream().map(column -> column((Dataset) column, datasets).values()).toList();
        int[] shape = {values.get(0).length, values.size()};
        return new NumericArray(shape, IntStream.range(0, datasets.checkedEntries(shape))
                .mapToDouble(e -> values.get(e % shape[1])[e / shape[1]]).toArray());
    }

    /** A dataset. Before version 0.8, AnnData wrote a categorical column as its codes, with the values nearby. */
    static NumericArray column(Dataset dataset, Datasets datasets) {
        return dataset.getParent().getChildren().get("__categories") instanceof Group all
                && all.getChildren().containsKey(dataset.getName())
                ? decoded(dataset, all.getChild(dataset.getName()), datasets) : datasets.load(dataset);
    }

    /** The values of a categorical column. The code −1 is a missing one. */
    private static NumericArray decoded(Dataset codes, @Nullable Node categories, Datasets datasets) {
        if (!(categories instanceof Dataset numbers) || numbers.getJavaType() == String.class) {
            throw notNumbers(codes, datasets);
        }
        double[] values = datasets.load(numbers).values();
        NumericArray stored = datasets.load(codes);
        return new NumericArray(stored.shape(),
                Arrays.stream(stored.values()).map(code -> code < 0 ? Double.NaN : values[(int) code]).toArray());
    }

    private static FileException notNumbers(Node node, Datasets datasets) {
        return new FileException(datasets.file(), Tokens.quote(node.getPath())
                + " is not a full array of real numbers; save its values as one, and not the codes of any categories");
    }

    /** The names of the observations, if the named array has a row for each. */
    static List<Labels> rowLabels(Group root, String name, int rows, Datasets datasets) {
        if (!name.matches("(raw/)?X|(obs|obsm|layers)/.*") || !(root.getChildren().get("obs") instanceof Group obs)) {
            return List.of();
        }
        Node index = obs.getChildren().get(Attributes.text(obs, "_index"));
        if ((index instanceof Group nullable ? nullable.getChild("values") : index) instanceof Dataset texts
                && texts.getSize() == rows) {
            datasets.checkSize(texts);
            return texts.getDataFlat() instanceof String[] names ? Labels.of(List.of(names)) : List.of();
        }
        return List.of();
    }

    private static NumericArray sparse(Group group, Datasets datasets) {
        int[] shape = Arrays.stream(Attributes.numbers(group, Attributes.has(group, "shape") ? "shape"
                : "h5sparse_shape")).mapToInt(length -> (int) length).toArray();
        boolean byRows = encoding(group).startsWith("csr");
        double[] starts = datasets.load(group.getDatasetByPath("indptr")).values();
        double[] indices = datasets.load(group.getDatasetByPath("indices")).values();
        double[] data = datasets.load(group.getDatasetByPath("data")).values();
        if (shape.length != 2 || starts.length != shape[byRows ? 0 : 1] + 1L) {
            throw new FileException(datasets.file(), Tokens.quote(group.getPath()) + " is damaged: its 'indptr' does"
                    + " not fit the shape " + NumericArray.describe(shape));
        }
        // The size of the file limits only the stored entries. The zeros between them just need room.
        NumericArray.checkHeapForPoints(datasets.file(), shape);
        double[] values = new double[shape[0] * shape[1]];
        for (int major = 0; major < shape[byRows ? 0 : 1]; major++) {
            Objects.checkFromToIndex((int) starts[major], (int) starts[major + 1], data.length);
            for (int e = (int) starts[major]; e < starts[major + 1]; e++) {
                int minor = Objects.checkIndex((int) indices[e], shape[byRows ? 1 : 0]);
                values[byRows ? major * shape[1] + minor : minor * shape[1] + major] += data[e];
            }
        }
        return new NumericArray(shape, values);
    }

    private static String encoding(Node node) {
        return Attributes.text(node, Attributes.has(node, "h5sparse_format") ? "h5sparse_format" : "encoding-type");
    }
}
