package dev.greenkhorn.internal.formats;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;

/** Reads points, weights and costs. The format is told from the content, and a file is read once, so pipes work. */
public final class Inputs {
    /**
     * What a file held.
     *
     * @param <T> the kind of value
     * @param value the value
     * @param reading what was read as what, in words
     */
    record Read<T>(T value, String reading) {}

    private final Consumer<String> warnings;
    private final List<String> readings = new ArrayList<>();

    /** A reader that tells {@code warnings} of readings that are likely but not sure. */
    public Inputs(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    /**
     * A marginal from each file, with a point in each row. Coordinates of the same names are matched by name.
     *
     * @param geographic whether a column named as latitude goes before one named as longitude
     */
    public List<Measure> points(List<Path> files, boolean geographic) {
        Axes axes = new Axes(geographic);
        List<Measure> marginals = new ArrayList<>();
        for (Path file : files) {
            marginals.add(read(file, table -> table.points(axes), array -> cloud(file.toString(), array))
                    .named(file.toString()));
        }
        return marginals;
    }

    /** A marginal of weights alone. */
    public Measure weights(Path file) {
        return read(file, Columns::weights, array -> weights(file.toString(), array)).named(file.toString());
    }

    /** A cost matrix or tensor. */
    public CostTensor costs(Path file) {
        return read(file, Columns::costs, array -> costs(file.toString(), array)).named(file.toString());
    }

    /** For each file so far, its name and what was read as what. */
    public List<String> readings() {
        return List.copyOf(readings);
    }

    private <T> T read(Path path, Function<Columns, Read<T>> fromTable, Function<Npy, Read<T>> fromArray) {
        String file = path.toString();
        if (!Files.exists(path)) {
            throw new FileException(file, "no such file");
        }
        // A FileInputStream, because the stream of a channel cannot tell what is available in a pipe.
        try (BufferedInputStream raw = new BufferedInputStream(new FileInputStream(file));
                BufferedInputStream in = Text.startsWith(Text.peek(raw, 2), "\37\213")
                        ? new BufferedInputStream(new GZIPInputStream(raw)) : raw) {
            Read<T> read = Text.startsWith(Text.peek(in, Npy.MAGIC.length()), Npy.MAGIC)
                    ? fromArray.apply(Npy.read(file, in))
                    : fromTable.apply(new Columns(Table.read(file, Text.decode(file, in)), warnings));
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

    private static Read<Measure> cloud(String file, Npy array) {
        int[] shape = array.shape();
        if (shape.length < 1 || shape.length > 2) {
            throw new FileException(file, "points need the shape (n, d) or (n), not " + Arrays.toString(shape)
                    + "; a cost tensor goes after --cost-file");
        }
        array.check(file, Quantity.COORDINATE);
        int dimension = array.values().length / shape[0];
        double[][] points = new double[shape[0]][];
        Arrays.setAll(points, i -> Arrays.copyOfRange(array.values(), i * dimension, (i + 1) * dimension));
        return new Read<>(Measure.uniform(points),
                points.length + " points; coordinates: " + dimension + "; weights: uniform");
    }

    private static Read<Measure> weights(String file, Npy array) {
        if (Arrays.stream(array.shape()).filter(length -> length > 1).count() > 1) {
            throw new FileException(file,
                    "weights must be one row or one column, not of shape " + Arrays.toString(array.shape()));
        }
        array.check(file, Quantity.WEIGHT);
        return new Read<>(Measure.ofWeights(array.values()), array.values().length + " weights");
    }

    private static Read<CostTensor> costs(String file, Npy array) {
        array.check(file, Quantity.COST);
        double[] values = array.values();
        CostTensor tensor = CostTensor.view(array.shape(),
                (from, count, into, at) -> System.arraycopy(values, (int) from, into, at, count));
        return new Read<>(tensor,
                Arrays.stream(array.shape()).mapToObj(Integer::toString).collect(Collectors.joining(" x ")) + " costs");
    }
}
