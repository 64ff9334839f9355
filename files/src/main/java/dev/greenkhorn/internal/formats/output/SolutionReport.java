package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Labels;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A solution as JSON and as files. */
public final class SolutionReport {
    private static final Guarantee NO_TIME = new Guarantee(OptionalDouble.empty(), List.of(), List.of(),
            List.of("there was no time to read the cost"));

    private final Solution solution;
    private final RunSummary summary;
    private final Optional<RoundedPlan> rounded;
    private final Guarantee guarantee;
    private final boolean bounded;
    private final Extras extras;
    private int[] shape = {};
    private List<Plan.Entry> entries = List.of();

    /** With {@code round}, it rounds the plan for its bounds. */
    public SolutionReport(Solution solution, RunSummary summary, boolean round, Extras extras) {
        this.solution = solution;
        this.summary = summary;
        this.extras = extras;
        // At η = 0 the plan is its own rounding, and its bounds are always reported.
        bounded = round || solution.eta() == 0;
        rounded = bounded && solution.isMeasured()
                ? forPlan().find("the bounds of --round", () -> solution.plan().rounded()) : Optional.empty();
        guarantee = solution.isMeasured() ? extras.ifQuick(solution::guarantee).orElse(NO_TIME) : NO_TIME;
    }

    /** At η = 0 the solve has listed the plan, which its potentials alone would not give back. So it is never cut. */
    private Extras forPlan() {
        return solution.eta() == 0 ? Extras.ALL : extras;
    }

    /** False if the plan was not measured, or its mass is beyond a double so that nothing can be read off it. */
    public boolean hasPlan() {
        return Double.isFinite(solution.mass());
    }

    public Guarantee guarantee() {
        return guarantee;
    }

    /** The plan with exact marginals, if its bounds are reported. */
    public Optional<RoundedPlan> rounded() {
        return rounded;
    }

    /** Stages the files that every solve writes, and returns the entries of plan.csv, if there is one. */
    public Optional<List<Plan.Entry>> stage(Problem problem, OptionalInt top, IntFunction<List<Labels>> labelsOf,
            OutputFolder files) {
        shape = problem.marginals().stream().mapToInt(Measure::size).toArray();
        if (!solution.isMeasured()) {
            return Optional.empty();
        }
        int m = problem.marginals().size();
        List<List<Labels>> labels = IntStream.range(0, m).mapToObj(labelsOf).toList();
        PointTables.stageByMarginal(files, "potentials.csv", "potential", labels, solution.potentials()::get);
        if (!hasPlan()) {
            return Optional.empty();
        }
        if (problem.partialMass().isPresent()
                || IntStream.range(0, m).anyMatch(k -> Double.isFinite(problem.penalty(k)))) {
            PointTables.stageByMarginal(files, "marginals.csv", "mass", labels, solution::marginal);
        }
        Optional<List<Plan.Entry>> listed = top.isEmpty() ? Optional.empty()
                : forPlan().find("plan.csv", () -> solution.plan().top(top.getAsInt()));
        if (listed.isEmpty()) {
            return listed;
        }
        entries = listed.get();
        PointTables.stageTuples(files, "plan.csv", ",mass", entries.size(),
                e -> entries.get(e).index().stream().mapToInt(Integer::intValue).toArray(),
                e -> "," + entries.get(e).mass(), labels);
        return listed;
    }

    /** Writes the fields of result.json. Call it after the files are staged. */
    public void storedFields(JsonGenerator json) throws IOException {
        fields(json);
        json.writeFieldName("shape");
        json.writeArray(shape, 0, shape.length);
        json.writeNumberField("plan_entries", entries.size());
        Json.number(json, "plan_mass_left_out", hasPlan() ? solution.plan().massOutside(entries) : Double.NaN);
        Json.messages(json, "left_out", extras.leftOut());
    }

    public void fields(JsonGenerator json) throws IOException {
        summary.fields(json);
        Json.number(json, "transport_cost", solution.transportCost());
        Json.number(json, "objective", solution.objective());
        Json.number(json, "kl_objective", solution.klObjective());
        Json.number(json, "mass", solution.mass());
        Json.number(json, "iteration_bound", guarantee.iterationBound().orElse(Double.NaN));
        GuaranteeReport.fields(guarantee, json);
        if (bounded) {
            Json.number(json, "lower_bound", rounded.map(RoundedPlan::lowerBound).orElse(Double.NaN));
            Json.number(json, "upper_bound", rounded.map(RoundedPlan::upperBound).orElse(Double.NaN));
        }
    }
}
