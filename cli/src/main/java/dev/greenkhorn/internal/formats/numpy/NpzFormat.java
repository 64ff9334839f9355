package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** NumPy's NPZ format: a ZIP archive of named NPY arrays. A path such as {@code data.npz:name} chooses one. */
public final class NpzFormat implements FileFormat {
    private static final Pattern PATH_WITH_ARRAY = Pattern.compile("(?i)(.*\\.npz):(.+)");
    private static final List<String> POINTS_AND_WEIGHTS = List.of("points", "weights");

    private final GridOptions grids;

    public NpzFormat(GridOptions grids) {
        this.grids = grids;
    }

    @Override
    public String name() {
        return "NPZ";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return file.startsWith("PK\3\4") || file.startsWith("PK\5\6");
    }

    @Override
    public Optional<Path> archiveOf(Path path) {
        Matcher parts = PATH_WITH_ARRAY.matcher(path.toString());
        return parts.matches() ? Optional.of(Path.of(parts.group(1))) : Optional.empty();
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return points(file, array -> array.asMarginal(file.name(), grids));
    }

    @Override
    public Reading<Measure> rows(InputFile file) throws IOException {
        return points(file, array -> array.asPoints(file.name()));
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        try (NpzArchive archive = NpzArchive.open(file)) {
            return readOne(file, archive, List.of("weights"), "", array -> array.asWeights(file.name()));
        }
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        try (NpzArchive archive = NpzArchive.open(file)) {
            return readOne(file, archive, List.of("cost"), "", array -> array.asCosts(file.name()));
        }
    }

    /** Reads the arrays named points and weights if there are both, and otherwise converts a single array. */
    private static Reading<Measure> points(InputFile file, Function<NumericArray, Reading<Measure>> convert)
            throws IOException {
        try (NpzArchive archive = NpzArchive.open(file)) {
            if (file.part().isPresent() || !archive.names().containsAll(POINTS_AND_WEIGHTS)) {
                // An array beside the points could be their weights under another name, so none is preferred.
                return readOne(file, archive, List.of(), ", or save them as 'points' and 'weights'", convert);
            }
            double[][] points = archive.read("points").asPoints(file.name()).value().points();
            double[] weights = archive.read("weights").asWeights(file.name()).value().weights();
            if (points.length != weights.length) {
                throw new FileException(file.name(), "it has " + points.length + " points, but " + weights.length
                        + " weights; the points need the shape (n, d)");
            }
            return new Reading<>(Measure.of(points, weights), points.length + " points; coordinates: "
                    + points[0].length + ", from 'points'; weights: 'weights'" + unused(archive, POINTS_AND_WEIGHTS));
        }
    }

    /** Reads the array that the path names, or else the only array, or else one with a {@code preferred} name. */
    private static <T> Reading<T> readOne(InputFile file, NpzArchive archive, List<String> preferred, String advice,
            Function<NumericArray, Reading<T>> convert) throws IOException {
        List<String> names = archive.names();
        String name = file.part()
                .or(() -> names.stream().filter(key -> names.size() == 1 || preferred.contains(key)).findFirst())
                .orElseThrow(() -> new FileException(file.name(), "it holds the arrays " + Tokens.list(names)
                        + "; choose one, as in " + file.name() + ":NAME" + advice));
        return convert.apply(archive.read(name))
                .withNote("; array: " + Tokens.quote(name) + unused(archive, List.of(name)));
    }

    private static String unused(NpzArchive archive, List<String> used) {
        List<String> others = archive.names().stream().filter(name -> !used.contains(name)).toList();
        return others.isEmpty() ? "" : "; not used: " + Tokens.list(others);
    }
}
