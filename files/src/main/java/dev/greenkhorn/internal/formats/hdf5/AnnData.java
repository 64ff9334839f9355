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
        List<Node> columns = Attributes.texts(group, "column-order").stream().map(group::getChild).toList();
        if (columns.isEmpty() || !columns.stream().allMatch(Dataset.class::isInstance)) {
            throw new FileException(datasets.file(),
                    Tokens.quote(group.getPath()) + " is not a full array of real numbers; save it as one");
        }
        List<double[]> values = columns.stream().map(column -> datasets.load((Dataset) column).values()).toList();
        int[] shape = {values.get(0).length, values.size()};
        return new NumericArray(shape, IntStream.range(0, datasets.checkedEntries(shape))
                .mapToDouble(e -> values.get(e % shape[1])[e / shape[1]]).toArray());
    }

    /** The names of the observations, if the named array has a row for each. */
    static List<Labels> rowLabels(Group root, String name, int rows) {
        if (!name.matches("(raw/)?X|(obs|obsm|layers)/.*") || !(root.getChildren().get("obs") instanceof Group obs)) {
            return List.of();
        }
        Node index = obs.getChildren().get(Attributes.text(obs, "_index"));
        if ((index instanceof Group nullable ? nullable.getChild("values") : index) instanceof Dataset texts
                && texts.getSize() == rows && texts.getDataFlat() instanceof String[] names) {
            return Labels.of(List.of(names));
        }
        return List.of();
    }

    private static NumericArray sparse(Group group, Datasets datasets) {
        int[] shape = Arrays.stream(Attributes.numbers(group, Attributes.has(group, "shape") ? "shape"
                : "h5sparse_shape")).mapToInt(length -> (int) length).toArray();
        double[] values = new double[datasets.checkedEntries(shape)];
        boolean byRows = encoding(group).startsWith("csr");
        double[] starts = datasets.load(group.getDatasetByPath("indptr")).values();
        double[] indices = datasets.load(group.getDatasetByPath("indices")).values();
        double[] data = datasets.load(group.getDatasetByPath("data")).values();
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
