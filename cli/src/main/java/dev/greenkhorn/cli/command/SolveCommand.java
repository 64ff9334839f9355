package dev.greenkhorn.cli.command;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cli.option.ProblemFiles;
import dev.greenkhorn.cli.option.SolvePlanFlags;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.HeapTrimmer;
import dev.greenkhorn.cli.report.SolutionText;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.formats.output.SolutionReport;
import dev.greenkhorn.internal.pictures.PlanPicture;
import java.io.PrintWriter;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code greenkhorn solve}. */
@Command(name = "solve", description = "Find the entropic transport plan between two or more marginals.",
        sortOptions = false,
        customSynopsis = {"greenkhorn solve [FLAGS] POINTS POINTS...",
            "       greenkhorn solve [FLAGS] --cost-file FILE [--weights FILE]..."},
        footer = {"%nExamples:", "  greenkhorn solve examples/china.csv examples/flower.csv",
            "  greenkhorn solve a.csv b.csv c.csv --graph chain --eta 0.01 --out results",
            "  greenkhorn solve --cost-file cost.npy --weights a.csv --weights b.csv --json",
            "%nExit status: 0 solved; 2 bad input; 3 not converged; 4 the device cannot run."})
public final class SolveCommand extends PlanCommand {
    @Mixin
    ProblemFiles source = new ProblemFiles();

    @Mixin
    SolvePlanFlags planFlags = new SolvePlanFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options given = options();
        Inputs inputs = source.inputs(err);
        Problem problem = source.read(inputs);
        planFlags.prepare(problem, inputs, given, solverFlags.allowLarge, output);
        boolean trims = ownStreams && HeapTrimmer.suits(problem);
        Options options = resumeFlags.applyTo(trims ? given.plusListener(new HeapTrimmer()) : given, problem, err);
        try (OutputFolder files = output.open(inputs); Watch watch = new Watch(options, ownStreams, err)) {
            FlagWording wording = FlagWording.of(inputs);
            Solution solution = wording.inRefusal(() -> watch.solve(watched -> Greenkhorn.solve(problem, watched)));
            Optional<FileException> unsaved =
                    solution.isMeasured() ? resumeFlags.save(file -> file.save(solution)) : Optional.empty();
            RunSummary summary = RunSummary.of(solution, wording).with(source.guesses());
            SolutionReport result = new SolutionReport(solution, summary, planFlags.round, watch);
            output.print(result::fields, () -> {
                TextReport.print(inputs.readings(), problem.eta().isEmpty(), options, summary, out);
                SolutionText.summarise(problem, solution, result, options.method(), out);
                output.explain("decisions", solution, out);
            }, out);
            if (files != null) {
                Optional<RoundedPlan> rounded = result.rounded().filter(any -> planFlags.round);
                String leftOut = stagePlan(problem, inputs, result, planFlags, files, watch)
                        + (result.hasPlan() ? planFlags.stageOwn(problem, solution, rounded, files, watch) : "");
                stageTraceAndPictures(solution, result, () -> PlanPicture.of(problem, solution.plan(),
                        planFlags.pair[0] - 1, planFlags.pair[1] - 1, planFlags.isSlowToScan()), files, watch, err);
                output.commit(files, json -> {
                    result.storedFields(json);
                    planFlags.storedFields(json);
                }, leftOut, out, err);
            }
            int status = watch.status(solution, wording);
            return unsaved.map(fault -> ExitStatus.explain(fault, err)).orElse(status);
        }
    }
}
