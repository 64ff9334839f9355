package dev.greenkhorn.internal.formats.hdf5;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.RowColumn;
import dev.greenkhorn.internal.formats.Tokens;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The columns of an AnnData file's {@code obs}, whether they hold numbers, text or categories. */
final class Observations {
    private Observations() {}

    /** The column of this name, which may start with {@code obs/}. */
    static RowColumn column(Group root, String given, int rows, Datasets datasets) {
        Group obs = (Group) root.getChild("obs");
        List<String> names = obs.getChildren().keySet().stream()
                .filter(name -> !name.equals("__categories") && !name.equals("_index")).sorted().toList();
        String name = names.contains(given) ? given : given.replaceFirst("^/?obs[/.]", "");
        if (!names.contains(name)) {
            throw new FileException(datasets.file(), "its obs has no column " + Tokens.quote(given)
                    + (names.isEmpty() ? ", nor any other" : "; its columns are " + Tokens.list(names)));
        }
        Node node = obs.getChild(name);
        // Before version 0.8, the categories lay beside the column of codes.
        Node categories = node instanceof Group group ? group.getChildren().get("categories")
                : obs.getChildren().get("__categories") instanceof Group all ? all.getChildren().get(name) : null;
        List<String> levels = categories == null ? List.of() : texts(categories, datasets);
        Node stored = categories != null && node instanceof Group group ? group.getChild("codes") : node;
        List<String> values = categories == null ? texts(stored, datasets)
                : Arrays.stream(datasets.load((Dataset) stored).values())
                        .mapToObj(code -> code < 0 ? "" : levels.get((int) code)).toList();
        if (values.size() != rows) {
            throw new FileException(datasets.file(), Tokens.quote("obs/" + name) + " has " + values.size()
                    + " values for " + rows + " cells");
        }
        return new RowColumn(name, values::get, isOrdered(node) || isOrdered(categories) ? levels : List.of(),
                i -> datasets.file() + ", row " + (i + 1) + " of " + Tokens.quote("obs/" + name));
    }

    private static boolean isOrdered(@Nullable Node node) {
        return node != null && Attributes.text(node, "ordered").matches("(?i)true|1");
    }

    /** Each entry as text, which is empty where the mask of a nullable array, or a NaN, says that it is missing. */
    private static List<String> texts(Node node, Datasets datasets) {
        if (node instanceof Group nullable) {
            List<String> values = texts(nullable.getDatasetByPath("values"), datasets);
            double[] mask = datasets.load(nullable.getDatasetByPath("mask")).values();
            return IntStream.range(0, mask.length).mapToObj(i -> mask[i] == 0 ? values.get(i) : "").toList();
        }
        Dataset dataset = (Dataset) node;
        if (Hdf5Archive.isText(dataset)) {
            datasets.checkSize(dataset);
            return List.of((String[]) dataset.getDataFlat());
        }
        return Arrays.stream(datasets.load(dataset).values()).mapToObj(Tokens::format).toList();
    }
}
