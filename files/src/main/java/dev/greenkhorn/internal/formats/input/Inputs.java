package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.MagicBytes;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Stacks;
import dev.greenkhorn.internal.formats.Warnings;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import dev.greenkhorn.internal.formats.table.ArrayColumns;
import dev.greenkhorn.internal.formats.table.TableOptions;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Reads the input files of one command. It opens each file, detects its format from the content, and has that
 * {@link FileFormat} read it. A file is read only once, so pipes work.
 */
public final class Inputs {
    /** A call of one of the reading methods of a format. */
    interface Request<T> {
        Reading<T> read(FileFormat format, InputFile file) throws IOException;
    }

    private static final String GZIP_MAGIC = "\37\213";

    private final Warnings warnings;
    private final GridOptions gridOptions;
    private final TableOptions tables;
    private final Formats formats;
    private final List<String> descriptions = new ArrayList<>();
    private final Map<Path, Reading.Grid> grids = new HashMap<>();
    private final Map<Path, List<Labels>> rowLabels = new HashMap<>();
    private final MarginalLabels marginalLabels = new MarginalLabels();
    private final List<RowGroups> splits = new ArrayList<>();
    private AxisOrder axes = new AxisOrder(false);
    private boolean standardInputUsed;
    private boolean hasStacks;

    /** A reader that tells {@code warnings} of readings that are likely but not certain. */
    public Inputs(Consumer<Message> warnings) {
        this(warnings, GridOptions.DEFAULT);
    }

    /** The same, with a choice of how grids are read. */
    public Inputs(Consumer<Message> warnings, GridOptions grids) {
        this(warnings, grids, new TableOptions());
    }

    /** The same, with flags for tables. */
    public Inputs(Consumer<Message> warnings, GridOptions grids, TableOptions tables) {
        this.warnings = Warnings.to(warnings);
        gridOptions = grids;
        this.tables = tables;
        formats = new Formats(grids, tables, this.warnings);
    }

    /**
     * Reads a marginal from each file, or several from a stack. Coordinates that have the same names in several files
     * are matched by name.
     *
     * @param geographic whether a column named as latitude goes before one named as longitude
     */
    public List<Measure> points(List<Path> files, boolean geographic) {
        startClouds(files, geographic);
        List<Measure> measures = new ArrayList<>();
        List<List<Labels>> labels = new ArrayList<>();
        for (Path file : files) {
            for (Cloud cloud : clouds(file)) {
                measures.add(cloud.measure());
                labels.add(cloud.labels());
            }
        }
        refuseUnusedSplit();
        splits.forEach(RowGroups::doubtOrder);
        marginalLabels.start(labels, measures.stream().mapToInt(Measure::size).toArray());
        return measures;
    }

    /** As {@link #points}, with a file of weights for each point file, or for none. */
    public List<Measure> marginals(List<Path> files, List<Path> weightFiles, boolean geographic) {
        checkWeights(files, weightFiles);
        tables.expectWeights(weightFiles);
        List<Measure> points = points(files, geographic);
        return weightFiles.isEmpty() ? points : IntStream.range(0, points.size())
                .mapToObj(k -> weighted(points.get(k), files.get(k), weightFiles.get(k))).toList();
    }

    /** Refuses weights for some of the point files only. */
    public static void checkWeights(List<Path> files, List<Path> weightFiles) {
        if (!weightFiles.isEmpty() && weightFiles.size() != files.size()) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "give one ", Setting.WEIGHTS, " for each of the "
                    + files.size() + " point files, in their order, not " + weightFiles.size());
        }
    }

    /** Reads a cost, and the weights of each of its axes, or of none. */
    public Problem problem(Path costFile, List<Path> weightFiles) {
        CostTensor listed = costs(costFile);
        int first = descriptions.size();
        List<Reading<Measure>> weights = weightFiles.stream().map(file -> read(file, FileFormat::weights)).toList();
        CostTensor cost = UnpairedPoints.addTo(listed, marginalLabels, weights, warnings);
        return Problem.of(cost, IntStream.range(0, weights.size()).mapToObj(
                k -> matched(weightFiles.get(k), weights.get(k), first + k, marginalLabels, "the cost")).toList());
    }

    /** Reads one more marginal, whose coordinates are matched to those of the last {@link #points}. */
    public Measure morePoints(Path path) {
        return single(path, clouds(path)).measure();
    }

    /** The one cloud of a file. It refuses a stack, and a file that was split. */
    public static <T> T single(Path path, List<T> clouds) {
        if (clouds.size() > 1) {
            throw new FileException(path.toString(),
                    "it is a stack of clouds, or is split into them, where one cloud is"
                    + " needed");
        }
        return clouds.get(0);
    }

    /** Starts a problem whose marginals {@link #clouds} reads. */
    public void startClouds(List<Path> files, boolean geographic) {
        axes = new AxisOrder(geographic);
        tables.expectMarginals(files);
    }

    /** As {@link #morePoints}, but a file that is a stack, or is split, gives each of its clouds. */
    public List<Cloud> clouds(Path path) {
        String name = path.toString();
        Reading<Measure> reading = read(path, (format, file) -> format instanceof ArchiveFormat archive
                ? archive.points(file, (points, named) -> ArrayColumns.select(path, points, tables, named))
                : format instanceof NpyFormat ? ArrayColumns.select(path, format.points(file, axes), tables, null)
                : format.points(file, axes));
        axes.review(name, warnings);
        if (tables.splits() && reading.groups().isPresent()) {
            RowGroups groups = new RowGroups(name, reading, reading.groups().get(), warnings);
            splits.add(groups);
            redescribe(text -> text + groups.description());
            return groups.clouds(gridOptions.totals() || tables.expectsNormalized());
        }
        int[] shape = reading.grid().map(Reading.Grid::shape).orElse(new int[0]);
        if (shape.length == 3 && gridOptions.stacks()) {
            grids.remove(path);
            hasStacks = true;
            List<Measure> stack = Stacks.split(name, reading.value(), shape[0]);
            return IntStream.range(0, stack.size()).mapToObj(
                    k -> new Cloud(stack.size() == 1 ? name : name + "[" + k + "]", stack.get(k), List.of())).toList();
        }
        if (!gridOptions.arrays() && Stacks.looksLikeStack(shape)) {
            warnings.accept(name + ": it is read as a volume of " + NumericArray.describe(shape) + " weights, but it"
                    + " looks like a stack of clouds; add ", Setting.STACK, " for " + Stacks.describe(shape)
                    + ", or ", Setting.GRID, " to confirm the volume");
        }
        return List.of(new Cloud(name, reading.value().named(name), reading.rowLabels()));
    }

    /** Whether any file was split into marginals by a column. */
    public boolean hasSplits() {
        return !splits.isEmpty();
    }

    /** Reads a square cost, for the histograms over its bins. */
    public Histograms histograms(Path costFile) {
        return new Histograms(this, costFile, warnings).onSameBins("a divergence");
    }

    /** The same for a matrix of any shape, whose rows are the histograms' bins. */
    public Histograms histogramsOnRows(Path costFile) {
        return new Histograms(this, costFile, warnings);
    }

    /** Reads the files of Gromov-Wasserstein that are not its clouds. */
    public SpaceFiles spaces() {
        return new SpaceFiles(this, marginalLabels, warnings);
    }

    /** Reads a cloud from each file. Their coordinates are matched to each other's, and not to the marginals'. */
    List<Cloud> besideMarginals(List<Path> files) {
        AxisOrder ofMarginals = axes;
        axes = new AxisOrder(false);
        List<Cloud> clouds = files.stream().map(file -> single(file, clouds(file))).toList();
        axes = ofMarginals;
        return clouds;
    }

    /** Changes the description of the file that was read last. */
    public void redescribe(UnaryOperator<String> change) {
        descriptions.set(descriptions.size() - 1, change.apply(descriptions.get(descriptions.size() - 1)));
    }

    /** Gives the points that were read from one file the weights in another, matched by label if both have labels. */
    public Measure weighted(Measure points, Path pointFile, Path weightFile) {
        if (grids.containsKey(pointFile)) {
            throw new FileException(pointFile.toString(), "it is a grid, whose values are its weights, so it takes none"
                    + " from ", Setting.WEIGHTS);
        }
        MarginalLabels labels = new MarginalLabels();
        labels.start(List.of(labels(pointFile)), points.size());
        Measure weights = weights(weightFile, labels, pointFile.toString());
        if (weights.size() != points.size()) {
            throw new FileException(weightFile.toString(), "it has " + weights.size() + " weights, but " + pointFile
                    + " has " + points.size() + " points; give the ", Setting.WEIGHTS,
                    " in the order of the point files");
        } else if (!points.isUniform() && !Arrays.equals(points.weights(), weights.weights())) {
            warnings.accept(pointFile + ": its own weights are replaced by those of " + weightFile);
        }
        String own = pointFile + ": ";
        descriptions.replaceAll(text -> text.startsWith(own) ? text.replace("; weights: uniform", "") : text);
        return Measure.of(points.points(), weights.weights()).named(pointFile.toString());
    }

    /** Reads the rows of a table or array of finite numbers. */
    public double[][] numbers(Path path) {
        return read(path, FileFormat::rows).value().points();
    }

    /** Reads the weights for the next axis of the last {@link #costs}, and matches their labels to that axis. */
    public Measure weights(Path path) {
        return weights(path, marginalLabels, "the cost");
    }

    Measure weights(Path path, MarginalLabels labels, String owner) {
        Reading<Measure> weights = read(path, FileFormat::weights);
        return matched(path, weights, descriptions.size() - 1, labels, owner);
    }

    private Measure matched(Path path, Reading<Measure> weights, int place, MarginalLabels labels, String owner) {
        return labels.match(weights.value(), weights.columnLabels().orElse(weights.rowLabels()), owner,
                note -> descriptions.set(place, descriptions.get(place) + note),
                warnings.about(path)).named(path.toString());
    }

    /** Reads a cost matrix or tensor. A large NPY file is mapped, and must not change while the tensor is in use. */
    public CostTensor costs(Path path) {
        Reading<CostTensor> costs = read(path, (format, file) -> NumericArray.withTwoAxes(format.costs(file)));
        marginalLabels.start(List.of(costs.rowLabels(), costs.columnLabels().orElse(List.of())), costs.value().shape());
        return costs.value().named(path.toString());
    }

    /** Reads the marginals of a cost that has only factors. */
    public List<Measure> weightsAlone(List<Path> files) {
        List<Reading<Measure>> all = files.stream().map(file -> read(file, FileFormat::weights)).toList();
        marginalLabels.start(all.stream().map(each -> each.columnLabels().orElse(each.rowLabels())).toList(),
                all.stream().mapToInt(each -> each.value().size()).toArray());
        return IntStream.range(0, all.size()).mapToObj(k -> all.get(k).value().named(files.get(k).toString())).toList();
    }

    /** Reads a table over some of the marginals that were read last. Its labels are matched to theirs. */
    public Factor factor(Path path, int[] marginals) {
        return FactorTables.of(read(path, FileFormat::costs), path.toString(), marginals, marginalLabels,
                warnings.about(path));
    }

    /** The shape of a file that was read as a grid. */
    public Optional<int[]> grid(Path path) {
        return Optional.ofNullable(grids.get(path)).map(Reading.Grid::shape);
    }

    /** Whether any file was read as a grid. */
    public boolean hasGrids() {
        return !grids.isEmpty();
    }

    /** The label columns of a marginal, counted from 0, of the last {@link #points} or {@link #costs}. */
    public List<Labels> labels(int marginal) {
        return marginalLabels.of(marginal);
    }

    /** The label columns of a file that was read. */
    public List<Labels> labels(Path path) {
        return rowLabels.getOrDefault(path, List.of());
    }

    /** Refuses an option for grids that no marginal had a use for, since it was then not read as the user meant. */
    public void refuseUnusedGridOptions() {
        refuseIf(gridOptions.inverted() && grids.values().stream().noneMatch(Reading.Grid::image), Setting.INVERT,
                "a PNG or JPEG image");
        refuseIf(gridOptions.stacks() && !hasStacks, Setting.STACK, "an array of three axes");
        refuseIf(gridOptions.arrays() && grids.isEmpty(), Setting.GRID, "an array or a matrix in text");
        refuseUnusedSplit();
    }

    private void refuseUnusedSplit() {
        refuseIf(tables.splits() && splits.isEmpty(), Setting.SPLIT_BY,
                "a text table, AnnData's cells, or an array with the number of one of its columns,");
    }

    private void refuseIf(boolean unused, Setting option, String need) {
        if (unused) {
            throw new InvalidProblemException(option, option,
                    " needs " + need + " as a marginal\n  " + String.join("\n  ", descriptions));
        }
    }

    /** Call this once all files are read. It refuses a table flag that applied to none of them. */
    public void finish() {
        tables.refuseUnused();
    }

    /** For each file so far, its name and a description of how it was read. */
    public List<String> readings() {
        return List.copyOf(descriptions);
    }

    <T> Reading<T> read(Path path, Request<T> request) {
        String name = path.toString();
        try {
            Reading<T> reading = openAndRead(path, request);
            descriptions.add(name + ": " + reading.description());
            rowLabels.put(path, reading.rowLabels());
            reading.grid().ifPresent(grid -> grids.put(path, grid));
            return reading;
        } catch (IOException e) {
            throw new FileException(name, "cannot be read", e);
        } catch (UncheckedIOException e) {
            throw new FileException(name, "cannot be read", Objects.requireNonNull(e.getCause()));
        } catch (InvalidProblemException e) {
            throw new FileException(name, e.message());
        }
    }

    private <T> Reading<T> openAndRead(Path path, Request<T> request) throws IOException {
        String name = path.toString();
        boolean standardInput = name.equals("-");
        Path location = formats.locate(path);
        if (standardInput && standardInputUsed) {
            throw new FileException(name, "standard input can stand for only one file");
        } else if (!standardInput && !Files.exists(location)) {
            throw new FileException(name, "no such file");
        }
        standardInputUsed |= standardInput;
        // A FileInputStream, because the stream of a channel cannot tell what is available in a pipe.
        try (InputStream source = standardInput ? System.in : new FileInputStream(location.toFile());
                BufferedInputStream raw = new BufferedInputStream(source);
                BufferedInputStream in = MagicBytes.comeNext(raw, GZIP_MAGIC)
                        ? new BufferedInputStream(new Gunzip(name, raw)) : raw) {
            boolean seekable = !standardInput && in.equals(raw) && Files.isRegularFile(location);
            InputFile file = new InputFile(path, location, in,
                    seekable ? Optional.of(((FileInputStream) source).getChannel()) : Optional.empty());
            return request.read(formats.detect(file), file);
        }
    }
}
