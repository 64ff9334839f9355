package dev.greenkhorn.cli;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Inputs;
import dev.greenkhorn.internal.formats.OutputFolder;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code greenkhorn solve}. */
@Command(name = "solve", description = "Find the entropic transport plan between two or more marginals.",
        sortOptions = false,
        customSynopsis = {"greenkhorn solve [FLAGS] POINTS POINTS...",
            "       greenkhorn solve [FLAGS] --cost-file FILE [--weights FILE]..."},
        footer = {"%nExamples:", "  greenkhorn solve examples/china.csv examples/flower.csv",
            "  greenkhorn solve a.csv b.csv c.csv --graph chain --eta 0.01 --out results",
            "  greenkhorn solve --cost-file cost.npy --weights a.csv --weights b.csv --json",
            "%nExit status: 0 solved; 2 bad input; 3 not converged; 4 the device cannot run."})
final class SolveCommand implements Subcommand {
    @Parameters(paramLabel = "POINTS", description = "A CSV or NPY file for each marginal, with a point in each row. "
            + "A column named weight or mass holds the weights.")
    List<Path> points = new ArrayList<>();

    @Option(names = "--cost-file", paramLabel = "FILE", order = 1,
            description = "A cost matrix (CSV, NPY) or tensor (NPY), in place of points. inf forbids a pair.")
    @Nullable Path costFile;

    @Option(names = "--weights", paramLabel = "FILE", order = 2,
            description = "The weights of one axis of --cost-file; give one for each axis, or none for uniform.")
    List<Path> weights = new ArrayList<>();

    @Mixin
    ProblemFlags problemFlags = new ProblemFlags();

    @Mixin
    SolverFlags solverFlags = new SolverFlags();

    @Option(names = "--json", order = 30, description = "Print one JSON object in place of the summary.")
    boolean json;

    @Option(names = "--out", paramLabel = "DIR", order = 31,
            description = "Write result.json, potentials.csv and plan.csv there.")
    @Nullable Path folder;

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options options = solverFlags.options();
        Inputs inputs = new Inputs(warning -> err.println("greenkhorn: warning: " + warning));
        Problem problem = problemFlags.applyTo(read(inputs));
        if (json) {
            inputs.readings().forEach(LoggerFactory.getLogger(SolveCommand.class)::info);
        }
        try (OutputFolder files = folder == null ? null : OutputFolder.open(folder)) {
            Solution solution = ownStreams && Terminal.isStandardError()
                    ? ProgressDisplay.solve(problem, options, err) : Greenkhorn.solve(problem, options);
            // Printed first, so that a failure to write the files does not lose the result.
            Result result = new Result(solution);
            if (json) {
                out.println(result.json());
            } else {
                Summary.print(inputs.readings(), problem, options, solution, out);
            }
            out.flush();
            if (files != null) {
                String written = result.write(files);
                (json ? err : out).println(Summary.line("wrote", folder + ": " + written));
            }
            return ExitStatus.of(solution, options, err);
        }
    }

    private Problem read(Inputs inputs) {
        if (costFile != null) {
            if (!points.isEmpty()) {
                throw new InvalidProblemException("give points or --cost-file, not both; if " + points.get(0)
                        + " holds weights, put --weights before it");
            }
            return Problem.of(inputs.costs(costFile), weights.stream().map(inputs::weights).toList());
        } else if (!weights.isEmpty()) {
            throw new InvalidProblemException(
                    "--weights goes with --cost-file; in a point file, put the weights in a column named weight");
        } else if (points.size() < 2) {
            throw new InvalidProblemException(
                    "solve needs two or more point files, or --cost-file; see `greenkhorn solve --help`");
        }
        List<Measure> marginals = inputs.points(points, problemFlags.isGeographic());
        try {
            return Problem.of(marginals);
        } catch (InvalidProblemException e) {
            throw new InvalidProblemException(e.getMessage() + "\n  " + String.join("\n  ", inputs.readings()));
        }
    }
}
