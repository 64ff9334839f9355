package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Plan;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Labels;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** A solution as JSON and as files. */
public final class SolutionReport extends PlanReport {
    private static final Guarantee NO_TIME = new Guarantee(OptionalDouble.empty(), List.of(), List.of(),
            List.of("there was no time to read the cost"));

    private final Solution solution;
    private final Optional<RoundedPlan> rounded;
    private final Guarantee guarantee;
    private final boolean bounded;

    /** With {@code round}, it rounds the plan for its bounds. */
    public SolutionReport(Solution solution, RunSummary summary, boolean round, Extras extras) {
        super(summary, extras);
        this.solution = solution;
        // At η = 0 the plan is its own rounding, and its bounds are always reported.
        bounded = round || solution.eta() == 0;
        rounded = bounded && solution.isMeasured()
                ? forPlan().find("the bounds of --round", () -> solution.plan().rounded()) : Optional.empty();
        guarantee = solution.isMeasured() ? extras.ifQuick(solution::guarantee).orElse(NO_TIME) : NO_TIME;
    }

    public Guarantee guarantee() {
        return guarantee;
    }

    /** The plan with exact marginals, if its bounds are reported. */
    public Optional<RoundedPlan> rounded() {
        return rounded;
    }

    @Override
    public boolean isMeasured() {
        return solution.isMeasured();
    }

    @Override
    public double mass() {
        return solution.mass();
    }

    @Override
    public Plan plan() {
        return solution.plan();
    }

    @Override
    double[] marginal(int k) {
        return solution.marginal(k);
    }

    @Override
    void stageState(List<List<Labels>> labels, OutputFolder files) {
        PointTables.stageByMarginal(files, "potentials.csv", "potential", labels, solution.potentials()::get);
    }

    @Override
    void figures(JsonGenerator json) throws IOException {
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
