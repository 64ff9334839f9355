package dev.greenkhorn.internal.formats;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.image.Images;
import dev.greenkhorn.internal.formats.numpy.MappedNpy;
import dev.greenkhorn.internal.formats.numpy.Npy;
import dev.greenkhorn.internal.formats.numpy.NpyHeader;
import dev.greenkhorn.internal.formats.numpy.Npz;
import dev.greenkhorn.internal.formats.table.ColumnRoles;
import dev.greenkhorn.internal.formats.table.Table;
import dev.greenkhorn.internal.formats.table.TableOptions;
import dev.greenkhorn.internal.formats.table.TextDecoder;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Reads points, weights and costs. The format is told from the content, and a file is read once, so pipes work. */
public final class Inputs {
    /**
     * What a file held.
     *
     * @param <T> the kind of value
     * @param value the value
     * @param reading what was read as what, in words
     */
    public record Read<T>(T value, String reading) {}

    /** Reads the entries of an NPY file, from the stream as its header left it or from the file's channel. */
    public interface ArrayReader<T> {
        Read<T> read(NpyHeader header, InputStream in, Optional<FileChannel> channel) throws IOException;
    }

    /** A cost of more entries is mapped. One this small takes 8 MB, and is read once and let go of. */
    static final int MOST_LOADED = 1 << 20;

    private final Consumer<String> warnings;
    private final List<String> readings = new ArrayList<>();
    private final GridOptions grids;
    private final Map<String, int[]> shapes = new HashMap<>();
    private final TableOptions layouts;
    private final MarginalLabels roster = new MarginalLabels();
    /** The labels of each table, by rows and by columns. */
    private final Map<Path, List<Labels>> rowLabels = new HashMap<>();
    private final Map<Path, List<Labels>> columnLabels = new HashMap<>();
    private boolean piped;
    private AxisOrder axes = new AxisOrder(false);
    private boolean images;

    /** A reader that tells {@code warnings} of readings that are likely but not sure. */
    public Inputs(Consumer<String> warnings) {
        this(warnings, GridOptions.DEFAULT);
    }

    /** The same, with a choice of how grids are read. */
    public Inputs(Consumer<String> warnings, GridOptions grids) {
        this(warnings, grids, new TableOptions());
    }

    /** The same, with flags for tables. */
    public Inputs(Consumer<String> warnings, GridOptions grids, TableOptions layouts) {
        this.layouts = layouts;
        this.warnings = warnings;
        this.grids = grids;
    }

    /**
     * A marginal from each file, with a point in each row. Coordinates of the same names are matched by name.
     *
     * @param geographic whether a column named as latitude goes before one named as longitude
     */
    public List<Measure> points(List<Path> files, boolean geographic) {
        axes = new AxisOrder(geographic);
        List<Measure> measures = files.stream().map(this::morePoints).toList();
        roster.start(files.stream().map(this::labels).toList());
        return measures;
    }

    /** One more marginal, whose coordinates are matched to those of the last {@link #points}. */
    public Measure morePoints(Path file) {
        return read(file, true, table -> table.points(axes), loaded(this::pointsOrGrid),
                (bundle, array) -> bundle.points(array, axes),
                Optional.of(image -> grid(file.toString(), image, true))).named(file.toString());
    }

    /** The shape of a file that was read as a grid. */
    public Optional<int[]> grid(Path file) {
        return Optional.ofNullable(shapes.get(file.toString()));
    }

    /** Whether any file was read as a grid. */
    public boolean hasGrids() {
        return !shapes.isEmpty();
    }

    /** Whether any file was an image. */
    public boolean hasImages() {
        return images;
    }

    /** The rows of a table or array of finite numbers. */
    public double[][] numbers(Path file) {
        return read(file, false, table -> table.points(new AxisOrder(false)), loaded(Inputs::cloud),
                (bundle, array) -> bundle.points(array, new AxisOrder(false)), Optional.empty()).points();
    }

    /** A marginal of weights alone, for the next axis of the last {@link #costs}. Labels are matched to its own. */
    public Measure weights(Path file) {
        Measure weights = read(file, true, ColumnRoles::weights, loaded(Inputs::weightsOf), NamedParts::weights,
                Optional.empty());
        int last = readings.size() - 1;
        return roster.match(weights, columnLabels.getOrDefault(file, labels(file)),
                note -> readings.set(last, readings.get(last) + note), doubt -> warnings.accept(file + ": " + doubt))
                .named(file.toString());
    }

    /** A cost matrix or tensor. A large NPY file is mapped, and must not change while the tensor is in use. */
    public CostTensor costs(Path file) {
        CostTensor costs = read(file, true, ColumnRoles::costs, Inputs::tensor, NamedParts::costs, Optional.empty());
        roster.start(List.of(labels(file), columnLabels.getOrDefault(file, List.of())), costs.shape());
        return costs.named(file.toString());
    }

    /** The label columns of a marginal, counted from 0, of the last {@link #points} or {@link #costs}. */
    public List<Labels> labels(int marginal) {
        return roster.of(marginal);
    }

    /** The label columns of a file that was read. */
    public List<Labels> labels(Path file) {
        return rowLabels.getOrDefault(file, List.of());
    }

    /** Call it once all files are read: it refuses a flag for tables that none had a use for. */
    public void finish() {
        layouts.refuseIdle();
    }

    /** For each file so far, its name and what was read as what. */
    public List<String> readings() {
        return List.copyOf(readings);
    }

    private <T> T read(Path path, boolean shared, Function<ColumnRoles, Read<T>> fromTable, ArrayReader<T> fromArray,
            NamedParts.Role<T> fromBundle, Optional<Function<Raster, Read<T>>> fromImage) {
        boolean standard = path.toString().equals("-");
        String file = path.toString();
        if (standard && piped) {
            throw new FileException(file, "standard input can stand for only one file");
        } else if (!standard && !Files.exists(Npz.fileOf(path))) {
            throw new FileException(file, "no such file");
        }
        piped |= standard;
        // A FileInputStream, because the stream of a channel cannot tell what is available in a pipe.
        try (InputStream source = standard ? System.in : new FileInputStream(Npz.fileOf(path).toFile());
                BufferedInputStream raw = new BufferedInputStream(source);
                BufferedInputStream in = TextDecoder.startsWith(TextDecoder.peek(raw, 2), "\37\213")
                        ? new BufferedInputStream(new Gunzip(file, raw)) : raw) {
            boolean mappable = !standard && in.equals(raw) && Files.isRegularFile(Npz.fileOf(path));
            byte[] start = TextDecoder.peek(in, NpyHeader.MAGIC.length());
            Read<T> read;
            if (NamedParts.isBundle(path, in)) {
                read = NamedParts.read(path, in, mappable, fromBundle, fromArray);
            } else if (TextDecoder.startsWith(start, NpyHeader.MAGIC)) {
                read = fromArray.read(NpyHeader.read(file, in).within(DecompressionLimit.packed(path, mappable)), in,
                        mappable ? Optional.of(((FileInputStream) source).getChannel()) : Optional.empty());
            } else if (Images.isImage(start)) {
                read = fromImage.orElseThrow(() -> new FileException(file, "an image can only be a marginal"))
                        .apply(Images.read(file, in, grids.inverted()));
            } else {
                TableOptions.Layout layout = layouts.of(path, shared);
                ColumnRoles table =
                        new ColumnRoles(Table.read(file, in, !mappable, layout, warnings), layout, warnings);
                read = fromTable.apply(table);
                rowLabels.put(path, table.rowLabels());
                if (table.liesAcross()) {
                    columnLabels.put(path, table.columnLabels());
                }
            }
            readings.add(file + ": " + read.reading());
            return read.value();
        } catch (IOException e) {
            throw new FileException(file, "cannot be read", e);
        } catch (UncheckedIOException e) {
            throw new FileException(file, "cannot be read", Objects.requireNonNull(e.getCause()));
        } catch (InvalidProblemException e) {
            throw new FileException(file, String.valueOf(e.getMessage()));
        }
    }

    public static <T> ArrayReader<T> loaded(BiFunction<String, Npy, Read<T>> convert) {
        return (header, in, channel) -> convert.apply(header.file(), Npy.read(header, in));
    }

    private Read<Measure> pointsOrGrid(String file, Npy array) {
        if (array.shape().length <= (grids.arrays() ? 0 : 2)) {
            return cloud(file, array);
        }
        array.check(file, Quantity.WEIGHT);
        return grid(file, new Raster(array.shape(), array.values()), false);
    }

    private Read<Measure> grid(String file, Raster raster, boolean image) {
        shapes.put(file, raster.shape());
        images |= image;
        return grids.measure(file, raster, image);
    }

    public static Read<Measure> cloud(String file, Npy array) {
        int[] shape = array.shape();
        if (shape.length < 1 || shape.length > 2) {
            throw new FileException(file, "points need the shape (n, d) or (n), not " + Arrays.toString(shape));
        }
        array.check(file, Quantity.COORDINATE);
        int dimension = array.values().length / shape[0];
        double[][] points = new double[shape[0]][];
        Arrays.setAll(points, i -> Arrays.copyOfRange(array.values(), i * dimension, (i + 1) * dimension));
        return new Read<>(Measure.uniform(points),
                points.length + " points; coordinates: " + dimension + "; weights: uniform");
    }

    public static Read<Measure> weightsOf(String file, Npy array) {
        if (Arrays.stream(array.shape()).filter(length -> length > 1).count() > 1) {
            throw new FileException(file,
                    "weights must be one row or one column, not of shape " + Arrays.toString(array.shape()));
        }
        array.check(file, Quantity.WEIGHT);
        return new Read<>(Measure.ofWeights(array.values()), array.values().length + " weights");
    }

    private static Read<CostTensor> tensor(NpyHeader header, InputStream in, Optional<FileChannel> channel)
            throws IOException {
        String reading = Arrays.stream(header.shape()).mapToObj(Integer::toString).collect(Collectors.joining(" x "));
        if (header.entries() > MOST_LOADED && channel.isPresent()) {
            // The solver checks every entry, so doing it here would only page the file in once more.
            Optional<CostTensor.Source> mapped = MappedNpy.of(header, channel.get());
            if (mapped.isPresent()) {
                return new Read<>(CostTensor.view(header.shape(), mapped.get()), reading + " costs, memory-mapped");
            }
        }
        Npy array = Npy.read(header, in);
        array.check(header.file(), Quantity.COST);
        double[] values = array.values();
        CostTensor tensor = CostTensor.view(array.shape(),
                (from, count, into, at) -> System.arraycopy(values, (int) from, into, at, count));
        return new Read<>(tensor, reading + " costs");
    }
}
