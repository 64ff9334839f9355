package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A format that holds named arrays. A path such as {@code data.npz:name} chooses one. */
public abstract class ArchiveFormat implements FileFormat {
    /** Chooses the columns of an array of points. */
    public interface Selection {
        /** With {@code annotations}, the file has named columns about the points, as AnnData has in its obs. */
        Reading<Measure> apply(Reading<Measure> points, @Nullable Function<String, RowColumn> annotations);
    }

    private static final List<String> POINTS_AND_WEIGHTS = List.of("points", "weights");
    /** With at most this many rows, and more columns, a MATLAB matrix may hold a point in each column. */
    private static final int MOST_SPATIAL_AXES = 3;

    private final GridOptions grids;
    private final Warnings warnings;

    protected ArchiveFormat(GridOptions grids, Warnings warnings) {
        this.grids = grids;
        this.warnings = warnings;
    }

    /** Opens the file. The caller closes the result. */
    protected abstract ArrayArchive open(InputFile file) throws IOException;

    @Override
    public final boolean hasNamedArrays() {
        return true;
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return points(file, (points, annotations) -> points);
    }

    /** Reads a marginal, and lets {@code selection} change it while the file is open. */
    public final Reading<Measure> points(InputFile file, Selection selection) throws IOException {
        try (ArrayArchive archive = open(file)) {
            Reading<Measure> points = measure(file, archive, grids);
            return selection.apply(points, points.rowLabels().isEmpty() ? null
                    : column -> archive.rowColumn(column, points.value().size()));
        }
    }

    @Override
    public Reading<Measure> rows(InputFile file) throws IOException {
        try (ArrayArchive archive = open(file)) {
            return measure(file, archive, null);
        }
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        try (ArrayArchive archive = open(file)) {
            String name = choose(file, archive, "weights", "");
            return described(archive.read(name).asWeights(file.name()), archive, name);
        }
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        try (ArrayArchive archive = open(file)) {
            return costs(file, archive);
        }
    }

    /** Reads the cost from a file that is open. */
    protected final Reading<CostTensor> costs(InputFile file, ArrayArchive archive) throws IOException {
        String name = choose(file, archive, "cost", "");
        if (archive.isSparse(name)) {
            throw new FileException(file.name(), Tokens.quote(name) + " is sparse, and its gaps could be zero costs or"
                    + " forbidden pairs; save it as a full matrix, with inf for any pairs that are forbidden");
        }
        return described(archive.read(name).asCosts(file.name()), archive, name);
    }

    /** Reads the arrays named points and weights if there are both, or else one array: a grid only with options. */
    private Reading<Measure> measure(InputFile file, ArrayArchive archive, @Nullable GridOptions options)
            throws IOException {
        if (file.part().isPresent() || !archive.names().containsAll(POINTS_AND_WEIGHTS)) {
            // An array beside the points could be their weights under another name, so none is preferred.
            String name = choose(file, archive, null, ", or save them as 'points' and 'weights'");
            NumericArray array = archive.read(name);
            if (options != null && array.isGrid(options)) {
                return described(array.asMarginal(file.name(), options), archive, name);
            }
            Reading<Measure> points = pointsOf(file, array, archive.isMatlab(name));
            return described(new Reading<>(points.value(), points.description(),
                    archive.rowLabels(name, points.value().size()), Optional.empty(), Optional.empty()),
                    archive, name);
        }
        double[][] points = pointsOf(file, archive.read("points"), archive.isMatlab("points")).value().points();
        double[] weights = archive.read("weights").asWeights(file.name()).value().weights();
        if (points.length != weights.length) {
            throw new FileException(file.name(), "it has " + points.length + " points, but " + weights.length
                    + " weights; the points need the shape (n, d)");
        }
        return new Reading<>(Measure.of(points, weights), points.length + " points; coordinates: "
                + points[0].length + ", from 'points'; weights: 'weights'" + unused(archive, POINTS_AND_WEIGHTS));
    }

    private Reading<Measure> pointsOf(InputFile file, NumericArray array, boolean matlab) {
        int[] shape = array.shape();
        if (!matlab || shape.length != 2 || shape[0] > MOST_SPATIAL_AXES || shape[1] <= shape[0]) {
            return array.asPoints(file.name());
        } else if (shape[0] == 1) {
            // SciPy saves an array of one axis as a row.
            warnings.accept(file.name() + ": its one row is read as " + shape[1] + " points in one dimension, and not"
                    + " as one point; save it as a column to confirm this, or save one point as CSV");
            return new NumericArray(new int[] {shape[1]}, array.values()).asPoints(file.name());
        }
        warnings.accept(file.name() + ": its " + shape[0] + " rows are read as points in " + shape[1]
                + " dimensions; if each column is a point, save the transpose");
        return array.asPoints(file.name());
    }

    /** The array that the path names, or else the only array, or else the one with the {@code preferred} name. */
    private static String choose(InputFile file, ArrayArchive archive, @Nullable String preferred, String advice) {
        List<String> names = archive.names();
        if (names.isEmpty()) {
            throw new FileException(file.name(), "it holds no array");
        }
        Optional<String> chosen = file.part().map(part -> fullName(part, names))
                .or(() -> names.stream().filter(name -> names.size() == 1 || name.equals(preferred)).findFirst());
        List<String> offered = names.stream().filter(name -> !isPartOfSparse(name, names)).toList();
        String name = chosen.orElse(names.get(0));
        if (chosen.isPresent() ? isPartOfSparse(name, names) : offered.isEmpty()) {
            throw new FileException(file.name(), Tokens.quote(name) + " is one part of a sparse matrix, and means"
                    + " nothing alone. For points, save the full matrix with a row for each point; 10x Genomics has a"
                    + " column for each cell, so transpose that. For a cost, use scipy.sparse.save_npz");
        }
        return chosen.orElseThrow(() -> new FileException(file.name(), "it holds the arrays " + Tokens.list(offered)
                + (offered.size() < names.size() ? ", and a sparse matrix that is not read" : "")
                + "; choose one, as in " + file.name() + ":NAME" + advice));
    }

    /** Whether an array is one of those that make up compressed rows or columns. */
    private static boolean isPartOfSparse(String name, List<String> names) {
        String group = name.substring(0, name.lastIndexOf('/') + 1);
        return name.substring(group.length()).matches("data|indices|indptr|shape")
                && Stream.of("data", "indices", "indptr").allMatch(part -> names.contains(group + part));
    }

    /** A name may have a leading slash, or dots for its slashes, or be the end of only one array's name. */
    private static String fullName(String part, List<String> names) {
        String plain = part.startsWith("/") ? part.substring(1) : part;
        List<String> endings = names.stream().filter(name -> name.endsWith("/" + part)).toList();
        return Stream.of(part, plain, plain.replace('.', '/')).filter(names::contains).findFirst()
                .orElse(endings.size() == 1 ? endings.get(0) : plain);
    }

    private static <T> Reading<T> described(Reading<T> reading, ArrayArchive archive, String name) {
        return reading.withNote((name.isEmpty() ? "" : "; array: " + Tokens.quote(name))
                + unused(archive, List.of(name)));
    }

    private static String unused(ArrayArchive archive, List<String> used) {
        List<String> others = archive.names().stream().filter(name -> !used.contains(name)).toList();
        return others.isEmpty() ? "" : "; not used: " + Tokens.list(others);
    }
}
