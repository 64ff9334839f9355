package dev.greenkhorn.cli.command;

import dev.greenkhorn.Options;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Result;
import dev.greenkhorn.Trace;
import dev.greenkhorn.cli.option.OutputFlags;
import dev.greenkhorn.cli.option.PlanFlags;
import dev.greenkhorn.cli.option.ResumeFlags;
import dev.greenkhorn.cli.option.SolverFlags;
import dev.greenkhorn.cli.report.Pictures;
import dev.greenkhorn.cli.report.SolutionText;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.PlanReport;
import dev.greenkhorn.internal.pictures.Picture;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the commands that find one plan share: their flags, and the files of {@code --out}. */
abstract class PlanCommand implements Subcommand {
    @Mixin
    SolverFlags solverFlags = new SolverFlags();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Option(names = "--no-pictures", order = 32, description = "Leave the pictures out of --out.")
    boolean noPictures;

    @Mixin
    ResumeFlags resumeFlags = new ResumeFlags();

    private final Trace trace = new Trace();

    /** The options of the flags. Under {@code --out} they record a trace. */
    final Options options() {
        Options flagged = solverFlags.options().forSingleSolve();
        return output.folder == null ? flagged : flagged.withListener(trace);
    }

    /** Stages the plan's own files and those that were asked for, and says what they leave out. */
    static String stagePlan(Problem problem, Inputs inputs, PlanReport report, PlanFlags queries, OutputFolder files,
            Extras extras) {
        Optional<List<Plan.Entry>> listed = report.stage(problem, queries.entries(problem), inputs::labels, files);
        String leftOut = SolutionText.leftOut(report, listed, extras);
        if (report.hasPlan()) {
            queries.stage(report.plan(), files, extras);
        }
        return leftOut;
    }

    final void stageTraceAndPictures(Result result, PlanReport report, Supplier<Picture> plan, OutputFolder files,
            Extras extras, PrintWriter err) {
        files.stage("trace.csv", trace::writeCsv);
        if (!noPictures && report.isMeasured()) {
            Pictures.stage(files, "convergence.png", () -> Pictures.convergence(trace, result), extras, err);
        }
        if (!noPictures && report.hasPlan()) {
            Pictures.stage(files, "plan.png", plan, extras, err);
        }
    }
}
