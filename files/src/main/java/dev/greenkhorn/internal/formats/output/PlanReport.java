package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.formats.Labels;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A result that has a plan, as JSON and as files. */
public abstract class PlanReport {
    private final RunSummary summary;
    private final Extras extras;
    private int[] shape = {};
    private List<Plan.Entry> entries = List.of();

    PlanReport(RunSummary summary, Extras extras) {
        this.summary = summary;
        this.extras = extras;
    }

    /** False if a limit left no time to measure a plan. */
    public abstract boolean isMeasured();

    public abstract double mass();

    /** Call it only if {@link #hasPlan}. */
    public abstract Plan plan();

    abstract double[] marginal(int k);

    /** Stages what a later solve can start from. */
    abstract void stageState(List<List<Labels>> labels, OutputFolder files);

    /** Writes the fields that follow the summary's. */
    abstract void figures(JsonGenerator json) throws IOException;

    /** At η = 0 the solve has listed the plan, which its potentials alone would not give back. So it is never cut. */
    final Extras forPlan() {
        return summary.eta() == 0 ? Extras.ALL : extras;
    }

    /** False if the plan was not measured, or its mass is beyond a double so that nothing can be read off it. */
    public final boolean hasPlan() {
        return Double.isFinite(mass());
    }

    /** Stages the files that every solve writes, and returns the entries of plan.csv, if there is one. */
    public final Optional<List<Plan.Entry>> stage(Problem problem, OptionalInt top, IntFunction<List<Labels>> labelsOf,
            OutputFolder files) {
        shape = problem.sizes();
        if (!isMeasured()) {
            return Optional.empty();
        }
        List<List<Labels>> labels = IntStream.range(0, shape.length).mapToObj(labelsOf).toList();
        stageState(labels, files);
        if (!hasPlan()) {
            return Optional.empty();
        }
        if (problem.partialMass().isPresent()
                || IntStream.range(0, shape.length).anyMatch(k -> Double.isFinite(problem.penalty(k)))) {
            PointTables.stageByMarginal(files, "marginals.csv", "mass", labels, this::marginal);
        }
        Optional<List<Plan.Entry>> listed = top.isEmpty() ? Optional.empty()
                : forPlan().find("plan.csv", () -> plan().top(top.getAsInt()));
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
    public final void storedFields(JsonGenerator json) throws IOException {
        fields(json);
        json.writeFieldName("shape");
        json.writeArray(shape, 0, shape.length);
        json.writeNumberField("plan_entries", entries.size());
        Json.number(json, "plan_mass_left_out", hasPlan() ? plan().massOutside(entries) : Double.NaN);
        Json.messages(json, "left_out", extras.leftOut());
    }

    public final void fields(JsonGenerator json) throws IOException {
        summary.fields(json);
        figures(json);
    }
}
