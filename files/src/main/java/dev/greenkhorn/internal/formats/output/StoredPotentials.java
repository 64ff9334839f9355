package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.greenkhorn.GromovState;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads back the potentials, or the Gromov-Wasserstein state, that a run stored. */
public final class StoredPotentials {
    private static final List<String> COLUMNS = List.of("marginal", "index", "potential");

    private StoredPotentials() {}

    /**
     * Reads potentials from an output folder, its potentials.csv or result.json, or a checkpoint.
     *
     * @param eta asked for the η if there is no result.json beside them
     */
    public static Potentials potentials(Path given, DoubleSupplier eta) {
        Path file = Files.isDirectory(given) ? given.resolve("potentials.csv")
                : given.endsWith("result.json") ? given.resolveSibling("potentials.csv") : given;
        if (Checkpoint.isOne(file)) {
            return Checkpoint.read(file).potentials();
        }
        double[][] values = values(file);
        Path result = file.resolveSibling("result.json");
        if (!Files.exists(result)) {
            return Potentials.of(eta.getAsDouble(), values);
        }
        double own = field(result, "eta").orElseThrow(() -> new FileException(result.toString(), "it has no eta"));
        return Potentials.of(own, values).withEtaReached(Math.max(own, field(result, "eta_reached").orElse(own)));
    }

    /** Reads the state of a Gromov-Wasserstein solve from its output folder or a checkpoint, with no steps counted. */
    public static GromovState gromovState(Path given) {
        Path file = Files.isDirectory(given) ? given.resolve(GromovReport.STATE_FILE)
                : given.endsWith("result.json") ? given.resolveSibling(GromovReport.STATE_FILE) : given;
        return Optional.of(file).filter(Files::isRegularFile).filter(Checkpoint::isOne).map(Checkpoint::read)
                .flatMap(Checkpoint::gromovState).map(state -> GromovState.of(state.values(), state.potentials(), 0))
                .orElseThrow(() -> new FileException(given.toString(),
                        "it is neither an output folder nor a checkpoint of gromov"));
    }

    private static double[][] values(Path file) {
        List<DoubleStream.Builder> marginals = new ArrayList<>();
        long next = 0;
        try (CSVParser rows = CSVFormat.DEFAULT.parse(Files.newBufferedReader(file))) {
            for (CSVRecord row : rows) {
                if (row.getRecordNumber() == 1 && row.size() >= 3 && row.toList().subList(0, 3).equals(COLUMNS)) {
                    continue;
                }
                if (row.size() >= 3 && row.get(1).equals("0")) {
                    marginals.add(DoubleStream.builder());
                    next = 0;
                }
                if (row.size() < 3 || marginals.isEmpty() || !row.get(0).equals(Integer.toString(marginals.size()))
                        || !row.get(1).equals(Long.toString(next++)) || !Double.isFinite(Tokens.parse(row.get(2)))) {
                    throw new FileException(file + ", row " + row.getRecordNumber(),
                            "expected marginal,index,potential in order, as an output folder has them");
                }
                marginals.get(marginals.size() - 1).add(Tokens.parse(row.get(2)));
            }
        } catch (IOException e) {
            throw new FileException(file.toString(), "cannot be read", e);
        } catch (UncheckedIOException e) {
            throw new FileException(file.toString(), "cannot be read", Objects.requireNonNull(e.getCause()));
        }
        return marginals.stream().map(values -> values.build().toArray()).toArray(double[][]::new);
    }

    private static OptionalDouble field(Path result, String name) {
        try (JsonParser json = new JsonFactory().createParser(result.toFile())) {
            json.nextToken();
            while (json.nextToken() == JsonToken.FIELD_NAME) {
                if (json.nextToken().isNumeric() && json.currentName().equals(name)) {
                    return OptionalDouble.of(json.getDoubleValue());
                }
                json.skipChildren();
            }
        } catch (IOException e) {
            throw new FileException(result.toString(), "cannot be read", e);
        }
        return OptionalDouble.empty();
    }
}
