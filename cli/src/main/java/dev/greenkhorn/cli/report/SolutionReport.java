package dev.greenkhorn.cli.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Method;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** A solution as JSON and as files. */
public final class SolutionReport {
    public static final int FORMAT_VERSION = 1;

    private final Solution solution;
    private final RunSummary summary;
    private final Optional<RoundedPlan> rounded;
    private final Guarantee guarantee;
    private List<Plan.Entry> entries = List.of();

    public SolutionReport(Solution solution, RunSummary summary, Optional<RoundedPlan> rounded) {
        this.solution = solution;
        this.summary = summary;
        // At η = 0 the plan is its own rounding, and its bounds are always reported.
        this.rounded = solution.eta() == 0 ? Optional.of(solution.plan().rounded()) : rounded;
        guarantee = solution.guarantee();
    }

    /** Whether the plan's mass is beyond a double, so that anything read off it would be infinite or NaN. */
    public boolean overflows() {
        return !Double.isFinite(solution.mass());
    }

    /** Stages the files that every solve writes, and says what plan.csv leaves out. */
    public String stage(Problem problem, OptionalInt top, Inputs inputs, OutputFolder files) {
        int m = problem.marginals().size();
        List<List<Labels>> labels = IntStream.range(0, m).mapToObj(inputs::labels).toList();
        PointTables.stageByMarginal(files, "potentials.csv", "potential", labels, solution.potentials()::get);
        if (overflows()) {
            return " (the plan overflows, so nothing was read off it)";
        }
        if (problem.partialMass().isPresent()
                || IntStream.range(0, m).anyMatch(k -> Double.isFinite(problem.penalty(k)))) {
            PointTables.stageByMarginal(files, "marginals.csv", "mass", labels, solution::marginal);
        }
        if (top.isEmpty()) {
            return " (no plan.csv, which is far slower to find than the solve; --top COUNT asks for it)";
        }
        entries = solution.plan().top(top.getAsInt());
        PointTables.stageTuples(files, "plan.csv", ",mass", entries.size(),
                e -> entries.get(e).index().stream().mapToInt(Integer::intValue).toArray(),
                e -> "," + entries.get(e).mass(), labels);
        return " (plan.csv has the largest " + entries.size() + " entries; mass left out "
                + TextReport.figure(solution.plan().massOutside(entries), 3) + " of "
                + TextReport.figure(solution.mass(), 6)
                + ")";
    }

    /** Writes the fields of result.json. Call it after the files are staged. */
    public void storedFields(JsonGenerator json) throws IOException {
        fields(json);
        int[] shape = solution.plan().shape();
        json.writeFieldName("shape");
        json.writeArray(shape, 0, shape.length);
        json.writeNumberField("plan_entries", entries.size());
        Json.number(json, "plan_mass_left_out", solution.plan().massOutside(entries));
    }

    public void fields(JsonGenerator json) throws IOException {
        summary.fields(json);
        Json.number(json, "transport_cost", solution.transportCost());
        Json.number(json, "objective", solution.objective());
        Json.number(json, "kl_objective", solution.klObjective());
        Json.number(json, "mass", solution.mass());
        Json.number(json, "iteration_bound", guarantee.iterationBound().orElse(Double.NaN));
        GuaranteeReport.fields(guarantee, json);
        if (rounded.isPresent()) {
            Json.number(json, "lower_bound", rounded.get().lowerBound());
            Json.number(json, "upper_bound", rounded.get().upperBound());
        }
    }

    public void summarise(Problem problem, Method method, PrintWriter out) {
        if (problem.tensor().isEmpty()) {
            out.println(TextReport.line("cost", problem.pointCost()
                    + (problem.marginals().size() > 2 ? "; graph: " + problem.graph() : "")));
        }
        out.println(TextReport.line("transport cost", TextReport.figure(solution.transportCost(), 7)));
        out.println(TextReport.line("objective", TextReport.figure(solution.objective(), 7)));
        out.println(TextReport.line("KL objective", TextReport.figure(solution.klObjective(), 7)));
        out.println(TextReport.line("mass", TextReport.figure(solution.mass(), 6)));
        if (method != Method.AUTO) {
            GuaranteeReport.summarise(guarantee, out);
        }
        rounded.ifPresent(plan -> out.println(TextReport.line("without entropy", "the optimum is between "
                + TextReport.figure(plan.lowerBound(), 7) + " and " + TextReport.figure(plan.upperBound(), 7))));
    }
}
