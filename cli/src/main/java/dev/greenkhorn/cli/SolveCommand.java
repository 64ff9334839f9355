package dev.greenkhorn.cli;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Inputs;
import dev.greenkhorn.internal.formats.OutputFolder;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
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
    @Parameters(paramLabel = "POINTS", description = "A file for each marginal: CSV or NPY with a point in each row, "
            + "an image, or a volume. A column named weight or mass holds the weights.")
    List<Path> points = new ArrayList<>();

    @Option(names = "--cost-file", paramLabel = "FILE", order = 1,
            description = "A cost matrix (CSV, NPY) or tensor (NPY), in place of points. inf forbids a pair.")
    @Nullable Path costFile;

    @Option(names = "--weights", paramLabel = "FILE", order = 2,
            description = "The weights of one axis of --cost-file; give one for each axis, or none for uniform.")
    List<Path> weights = new ArrayList<>();

    @Mixin
    InputFlags inputFlags = new InputFlags();

    @Mixin
    ProblemFlags problemFlags = new ProblemFlags();

    @Mixin
    SolverFlags solverFlags = new SolverFlags();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Mixin
    PlanFlags planFlags = new PlanFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options options = solverFlags.options();
        Inputs inputs = inputFlags.inputs(problemFlags.isUnbalanced(), err);
        Problem problem = problemFlags.applyTo(read(inputs));
        inputFlags.check(inputs);
        planFlags.prepare(problem, inputs, solverFlags.allowLarge, output);
        try (OutputFolder files = output.open(inputs)) {
            Solution solution =
                    ProgressDisplay.show(options, ownStreams, err, watched -> Greenkhorn.solve(problem, watched));
            Optional<RoundedPlan> rounded = planFlags.round ? Optional.of(solution.plan().rounded()) : Optional.empty();
            Result result = new Result(solution, rounded);
            if (result.overflows() && solution.converged()) {
                throw new InvalidProblemException("the optimal plan's mass overflows, since negative costs outweigh"
                        + " the penalties; raise the RHO of --unbalanced, or rescale the costs");
            }
            output.print(result::fields, () -> {
                Summary.print(inputs.readings(), problem.eta().isEmpty(), options, Course.of(solution), out);
                result.summarise(problem, out);
            }, out);
            if (files != null) {
                String leftOut = result.stage(problem, planFlags.entries(problem, inputs), files)
                        + (result.overflows() ? "" : planFlags.stage(problem, solution, rounded, files));
                output.commit(files, result::storedFields, leftOut, out, err);
            }
            return ExitStatus.of(Course.of(solution), options, err);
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
        List<Measure> marginals = inputs.points(points, problemFlags.costFlags.isGeographic());
        return InputFlags.explained(inputs, () -> Problem.of(marginals));
    }
}
