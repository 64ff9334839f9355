package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Pairwise;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.Json;
import dev.greenkhorn.cli.report.ProgressDisplay;
import dev.greenkhorn.cli.report.RunSummary;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code greenkhorn pairwise}. */
@Command(name = "pairwise", sortOptions = false, customSynopsis = "greenkhorn pairwise [FLAGS] FILE FILE...",
        description = "The matrix of Sinkhorn divergences between every two files, as CSV.",
        footer = {"%nExamples:", "  greenkhorn pairwise a.csv b.csv c.csv",
            "  greenkhorn pairwise samples/*.csv --eta 0.01 --device spark --out results"})
public final class PairwiseCommand implements Subcommand {
    @Parameters(paramLabel = "FILE", description = "Point files, images or volumes. A bad one is only reported.")
    List<Path> files = new ArrayList<>();

    @Mixin
    DivergenceFlags flags = new DivergenceFlags();

    private final List<String> faults = new ArrayList<>();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options options = flags.solver.options();
        Inputs inputs = flags.inputs(err);
        Map<Integer, Measure> measures = read(inputs);
        faults.forEach(fault -> err.println("greenkhorn: " + fault));
        if (measures.size() < 2) {
            throw new InvalidProblemException("pairwise needs two or more files that can be read");
        }
        flags.input.check(inputs);
        Problem problem = flags.problem.applyTo(Problem.of(List.copyOf(measures.values())));
        try (OutputFolder folder = flags.output.open(inputs)) {
            Pairwise found = ProgressDisplay.show(options, ownStreams, err,
                    asked -> Greenkhorn.pairwise(problem, asked));
            found.faults().forEach(fault -> err.println("greenkhorn: " + fault));
            faults.addAll(found.faults());
            double[][] matrix = matrix(found, List.copyOf(measures.keySet()));
            RunSummary summary = new RunSummary(found.stop(), found.marginalError(), found.eta(), found.iterations(),
                    found.passes(), found.seconds(), found.engine(), List.of(), found.traffic());
            Json.Fields fields = json -> fields(summary, matrix, json);
            flags.output.print(fields, () -> {
                // Without a folder the matrix is the output, so that it can be piped.
                TextReport.print(inputs.readings(), problem.eta().isEmpty(), options, summary, folder == null ? err
                        : out);
                if (folder == null) {
                    out.print(csv(matrix));
                }
            }, out);
            if (folder != null) {
                folder.stage("divergences.csv", text -> text.write(csv(matrix)));
                flags.output.commit(folder, fields, "", out, err);
            }
            int status = ExitStatus.of(summary, options, err);
            return faults.isEmpty() ? status : ExitStatus.BAD_INPUT;
        }
    }

    /** The measures, by the index of their file. A file whose dimension is not the most common one is left out. */
    private Map<Integer, Measure> read(Inputs inputs) {
        Map<Integer, Measure> measures = new TreeMap<>();
        flags.input.checkWeights(files);
        inputs.expect(files);
        for (int f = 0; f < files.size(); f++) {
            try {
                Measure points = measures.isEmpty()
                        ? inputs.points(files.subList(f, f + 1), flags.isGeographic()).get(0)
                        : inputs.morePoints(files.get(f));
                measures.put(f, flags.input.weighted(inputs, points, files, f));
            } catch (FileException | InvalidProblemException e) {
                faults.add(String.valueOf(e.getMessage()));
            }
        }
        Map<Integer, Long> counts = measures.values().stream()
                .collect(Collectors.groupingBy(Measure::dimension, LinkedHashMap::new, Collectors.counting()));
        int usual = counts.entrySet().stream().max(Map.Entry.comparingByValue()).map(Map.Entry::getKey).orElse(0);
        measures.forEach((f, measure) -> {
            if (measure.dimension() != usual) {
                faults.add(files.get(f) + ": its points have " + measure.dimension()
                        + " coordinates, but the other files' have " + usual);
            }
        });
        measures.values().removeIf(measure -> measure.dimension() != usual);
        return measures;
    }

    /** A row and a column for every file, with NaN where there is no value. */
    private double[][] matrix(Pairwise found, List<Integer> places) {
        double[][] matrix = new double[files.size()][files.size()];
        Arrays.stream(matrix).forEach(row -> Arrays.fill(row, Double.NaN));
        for (int i = 0; i < found.size(); i++) {
            for (int j = 0; j < found.size(); j++) {
                matrix[places.get(i)][places.get(j)] = found.at(i, j).orElse(Double.NaN);
            }
        }
        return matrix;
    }

    private String csv(double[][] matrix) {
        // A name that starts with a letter or a folder is never read as a formula.
        List<String> names = files.stream().map(Path::toString)
                .map(name -> name.matches("(?s)[\\p{L}/.].*") ? name : "./" + name).toList();
        StringBuilder text = new StringBuilder();
        try (CSVPrinter rows = CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get().print(text)) {
            rows.printRecord(Stream.concat(Stream.of("file"), names.stream()));
            for (int i = 0; i < matrix.length; i++) {
                rows.printRecord(Stream.concat(Stream.of(names.get(i)),
                        Arrays.stream(matrix[i]).mapToObj(value -> Double.isNaN(value) ? "" : Double.toString(value))));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private void fields(RunSummary summary, double[][] matrix, JsonGenerator json) throws IOException {
        summary.fields(json);
        json.writeFieldName("names");
        json.writeArray(files.stream().map(Path::toString).toArray(String[]::new), 0, files.size());
        json.writeArrayFieldStart("divergences");
        for (double[] row : matrix) {
            json.writeStartArray();
            for (double value : row) {
                json.writeObject(Double.isNaN(value) ? null : value);
            }
            json.writeEndArray();
        }
        json.writeEndArray();
        Json.messages(json, "faults", faults);
    }
}
