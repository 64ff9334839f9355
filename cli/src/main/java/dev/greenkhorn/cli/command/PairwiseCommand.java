package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Pairwise;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.Json;
import dev.greenkhorn.internal.formats.output.LabelCells;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.RunSummary;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code greenkhorn pairwise}. */
@Command(name = "pairwise", sortOptions = false, customSynopsis = "greenkhorn pairwise [FLAGS] FILE...",
        description = "The matrix of Sinkhorn divergences between every two files, clouds or histograms, as CSV.",
        footer = {"%nExamples:", "  greenkhorn pairwise a.csv b.csv c.csv",
            "  greenkhorn pairwise --stack clouds.npy",
            "  greenkhorn pairwise --cost-file cost.npy histograms.csv --normalize",
            "  greenkhorn pairwise samples/*.csv --eta 0.01 --device spark --out results"})
public final class PairwiseCommand implements Subcommand {
    @Parameters(paramLabel = "FILE", description = "Point files, images or volumes. With --cost-file, one table with "
            + "a histogram in each row, or a file for each. A bad one is only reported.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--plain-costs", order = 12, description = "Give each pair's transport cost, as POT's emd2 and "
            + "sinkhorn2 do, in place of its divergence.")
    boolean plainCosts;

    @Mixin
    DivergenceFlags flags = new DivergenceFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options options = flags.solver.options();
        Inputs inputs = flags.inputs(err);
        PairwiseInputs given = new PairwiseInputs(files, flags, inputs, err);
        List<Measure> measures = List.copyOf(given.measures.values());
        List<String> faults = given.faults;
        faults.forEach(fault -> err.println("greenkhorn: " + fault));
        if (measures.size() < 2) {
            throw new InvalidProblemException(given.cost == null
                    ? "pairwise needs two or more files that can be read, a stack of clouds with --stack, or a"
                            + " table with --split-by"
                    : "pairwise needs two or more histograms that can be read: one table with a histogram in each row,"
                            + " or a file for each");
        }
        inputs.refuseUnusedGridOptions();
        Problem problem = flags.problem.applyTo(given.cost == null ? Problem.of(measures) : Problem.of(given.cost));
        try (OutputFolder folder = flags.output.open(inputs); Watch watch = new Watch(options, ownStreams, err)) {
            Pairwise found = watch.solve(asked -> solve(problem, measures, asked));
            List<String> refused = found.faultMessages().stream().map(fault -> fault.in(FlagWording.PLAIN)).toList();
            refused.forEach(fault -> err.println("greenkhorn: " + fault));
            faults.addAll(refused);
            double[][] matrix = matrix(found, given);
            RunSummary summary = RunSummary.of(found, FlagWording.PLAIN);
            Json.Fields fields = json -> fields(summary, given, matrix, json);
            flags.output.print(fields, () -> {
                // Without a folder the matrix is the output, so that it can be piped.
                TextReport.print(inputs.readings(), problem.eta().isEmpty(), options, summary, folder == null ? err
                        : out);
                flags.output.explain("decisions of the longest solve", found, folder == null ? err : out);
                if (folder == null) {
                    out.print(csv(given, matrix));
                }
            }, out);
            if (folder != null) {
                folder.stage(matrixName() + ".csv", text -> text.write(csv(given, matrix)));
                flags.output.commit(folder, fields, "", out, err);
            }
            int status = ExitStatus.of(summary, options, err);
            return faults.isEmpty() ? status : ExitStatus.BAD_INPUT;
        }
    }

    private Pairwise solve(Problem problem, List<Measure> measures, Options options) {
        if (problem.tensor().isEmpty()) {
            return plainCosts ? Greenkhorn.pairwiseCosts(problem, options) : Greenkhorn.pairwise(problem, options);
        }
        return plainCosts ? Greenkhorn.pairwiseCosts(problem, measures, options)
                : Greenkhorn.pairwise(problem, measures, options);
    }

    private String matrixName() {
        return plainCosts ? "costs" : "divergences";
    }

    /** A row and a column for every name, with NaN where there is no value. */
    private static double[][] matrix(Pairwise found, PairwiseInputs given) {
        List<Integer> places = List.copyOf(given.measures.keySet());
        double[][] matrix = new double[given.names.size()][given.names.size()];
        Arrays.stream(matrix).forEach(row -> Arrays.fill(row, Double.NaN));
        for (int i = 0; i < found.size(); i++) {
            for (int j = 0; j < found.size(); j++) {
                matrix[places.get(i)][places.get(j)] = found.at(i, j).orElse(Double.NaN);
            }
        }
        return matrix;
    }

    private static String csv(PairwiseInputs given, double[][] matrix) {
        // A name that starts with a letter or a folder is never read as a formula.
        List<String> names = given.names.stream().map(name -> given.labels.contains(name) ? LabelCells.defused(name)
                : name.matches("(?s)[\\p{L}/.].*") ? name : "./" + name).toList();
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

    private void fields(RunSummary summary, PairwiseInputs given, double[][] matrix, JsonGenerator json)
            throws IOException {
        summary.fields(json);
        json.writeFieldName("names");
        json.writeArray(given.names.toArray(String[]::new), 0, given.names.size());
        json.writeArrayFieldStart(matrixName());
        for (double[] row : matrix) {
            json.writeStartArray();
            for (double value : row) {
                json.writeObject(Double.isNaN(value) ? null : value);
            }
            json.writeEndArray();
        }
        json.writeEndArray();
        Json.messages(json, "faults", given.faults);
    }
}
