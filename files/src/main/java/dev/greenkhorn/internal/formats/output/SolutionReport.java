package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Labels;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A solution as JSON and as files. */
public final class SolutionReport {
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
        int m = problem.marginals().size();
        List<List<Labels>> labels = IntStream.range(0, m).mapToObj(labelsOf).toList();
        PointTables.stageByMarginal(files, "potentials.csv", "potential", labels, solution.potentials()::get);
        if (overflows()) {
            return Optional.empty();
        }
        if (problem.partialMass().isPresent()
                || IntStream.range(0, m).anyMatch(k -> Double.isFinite(problem.penalty(k)))) {
            PointTables.stageByMarginal(files, "marginals.csv", "mass", labels, solution::marginal);
        }
        if (top.isEmpty()) {
            return Optional.empty();
        }
        entries = solution.plan().top(top.getAsInt());
        PointTables.stageTuples(files, "plan.csv", ",mass", entries.size(),
                e -> entries.get(e).index().stream().mapToInt(Integer::intValue).toArray(),
                e -> "," + entries.get(e).mass(), labels);
        return Optional.of(entries);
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
}
