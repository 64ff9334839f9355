package dev.greenkhorn.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Method;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Inputs;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.OutputFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** A solution as JSON and as files. */
final class Result {
    static final int FORMAT_VERSION = 1;

    private final Solution solution;
    private final Optional<RoundedPlan> rounded;
    private final Guarantee guarantee;
    private List<Plan.Entry> entries = List.of();

    Result(Solution solution, Optional<RoundedPlan> rounded) {
        this.solution = solution;
        this.rounded = rounded;
        guarantee = solution.guarantee();
    }

    /** Whether the plan's mass is beyond a double, so that anything read off it would be infinite or NaN. */
    boolean overflows() {
        return !Double.isFinite(solution.mass());
    }

    /** Stages the files that every solve writes, and says what plan.csv leaves out. */
    String stage(Problem problem, OptionalInt top, Inputs inputs, OutputFolder files) {
        int m = problem.marginals().size();
        List<List<Labels>> labels = IntStream.range(0, m).mapToObj(inputs::labels).toList();
        Sheets.stageByMarginal(files, "potentials.csv", "potential", labels, solution.potentials()::get);
        if (overflows()) {
            return " (the plan overflows, so nothing was read off it)";
        }
        if (IntStream.range(0, m).anyMatch(k -> Double.isFinite(problem.penalty(k)))) {
            Sheets.stageByMarginal(files, "marginals.csv", "mass", labels, solution::marginal);
        }
        if (top.isEmpty()) {
            return " (no plan.csv, which is slow to find on grids this large; --top COUNT asks for it)";
        }
        entries = solution.plan().top(top.getAsInt());
        Sheets.stageTuples(files, "plan.csv", ",mass", entries.size(),
                e -> entries.get(e).index().stream().mapToInt(Integer::intValue).toArray(),
                e -> "," + entries.get(e).mass(), labels);
        return " (plan.csv has the largest " + entries.size() + " entries; mass left out "
                + Summary.figure(solution.plan().massOutside(entries), 3) + " of " + Summary.figure(solution.mass(), 6)
                + ")";
    }

    /** Those of result.json, once the files are staged. */
    void storedFields(JsonGenerator json) throws IOException {
        fields(json);
        int[] shape = solution.plan().shape();
        json.writeFieldName("shape");
        json.writeArray(shape, 0, shape.length);
        json.writeNumberField("plan_entries", entries.size());
        Json.number(json, "plan_mass_left_out", solution.plan().massOutside(entries));
    }

    void fields(JsonGenerator json) throws IOException {
        Course.of(solution).fields(json);
        Json.number(json, "transport_cost", solution.transportCost());
        Json.number(json, "objective", solution.objective());
        Json.number(json, "kl_objective", solution.klObjective());
        Json.number(json, "mass", solution.mass());
        Json.number(json, "iteration_bound", guarantee.iterationBound().orElse(Double.NaN));
        Bounds.fields(guarantee, json);
        if (rounded.isPresent()) {
            Json.number(json, "lower_bound", rounded.get().lowerBound());
            Json.number(json, "upper_bound", rounded.get().upperBound());
        }
    }

    void summarise(Problem problem, Method method, PrintWriter out) {
        if (problem.tensor().isEmpty()) {
            out.println(Summary.line("cost", Choices.word(problem.metric())
                    + (problem.marginals().size() > 2 ? "; graph: " + problem.graph() : "")));
        }
        out.println(Summary.line("transport cost", Summary.figure(solution.transportCost(), 7)));
        out.println(Summary.line("objective", Summary.figure(solution.objective(), 7)));
        out.println(Summary.line("KL objective", Summary.figure(solution.klObjective(), 7)));
        out.println(Summary.line("mass", Summary.figure(solution.mass(), 6)));
        if (method != Method.AUTO) {
            Bounds.summarise(guarantee, out);
        }
        rounded.ifPresent(plan -> out.println(Summary.line("without entropy", "the optimum is between "
                + Summary.figure(plan.lowerBound(), 7) + " and " + Summary.figure(plan.upperBound(), 7))));
    }
}
