package dev.greenkhorn.cli.command;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Options;
import dev.greenkhorn.cli.option.GromovFiles;
import dev.greenkhorn.cli.option.PlanFlags;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.SolutionText;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.GromovReport;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.pictures.PlanPicture;
import java.io.PrintWriter;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code greenkhorn gromov}. */
@Command(name = "gromov", description = "Match two spaces that share no coordinates, by Gromov-Wasserstein transport.",
        sortOptions = false,
        customSynopsis = {"greenkhorn gromov [FLAGS] POINTS POINTS",
            "       greenkhorn gromov [FLAGS] --cost-file FILE --cost-file FILE"},
        footer = {"%nThe result is a local optimum. Other starts may find a better one.",
            "%nExamples:", "  greenkhorn gromov a.csv b.ply --restarts 4 --partners --out results",
            "  greenkhorn gromov a.csv b.csv --features f.csv --features g.csv --alpha 0.7",
            "  greenkhorn gromov --cost-file first.npy --cost-file second.npy --json",
            "%nExit status: 0 solved; 2 bad input; 3 not converged; 4 the device cannot run."})
public final class GromovCommand extends PlanCommand {
    @Mixin
    GromovFiles source = new GromovFiles();

    @Mixin
    PlanFlags planFlags = new PlanFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options given = options();
        Inputs inputs = source.inputs(err);
        GromovProblem read = source.read(inputs, planFlags.seed, resumeFlags.hasWarmStart());
        planFlags.prepare(read, inputs, solverFlags.allowLarge, output);
        Options options = resumeFlags.applyTo(given, read, err);
        GromovProblem problem = resumeFlags.started(read);
        try (OutputFolder files = output.open(inputs); Watch watch = new Watch(options, ownStreams, err)) {
            FlagWording wording = FlagWording.of(inputs);
            GromovSolution solution =
                    wording.inRefusal(() -> watch.solve(watched -> Greenkhorn.gromov(problem, watched)));
            Optional<FileException> unsaved =
                    solution.isMeasured() ? resumeFlags.save(file -> file.save(solution)) : Optional.empty();
            RunSummary summary = RunSummary.of(solution, wording);
            GromovReport report = new GromovReport(solution, summary, watch);
            output.print(report::fields, () -> {
                TextReport.print(inputs.readings(), problem.eta().isEmpty(), options, summary, out);
                SolutionText.summarise(solution, out);
                output.explain("decisions", solution, out);
            }, out);
            if (files != null) {
                String leftOut = stagePlan(problem.constraints(), inputs, report, planFlags, files, watch);
                stageTraceAndPictures(solution, report, () -> PlanPicture.of(problem, solution.plan(),
                        planFlags.pair[0] - 1, planFlags.isSlowToScan()), files, watch, err);
                output.commit(files, report::storedFields, leftOut, out, err);
            }
            int status = watch.status(solution, wording);
            return unsaved.map(fault -> ExitStatus.explain(fault, err)).orElse(status);
        }
    }
}
