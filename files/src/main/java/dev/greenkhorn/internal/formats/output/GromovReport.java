package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Plan;
import dev.greenkhorn.internal.formats.Labels;
import java.io.IOException;
import java.util.List;

/** A Gromov-Wasserstein solution as JSON and as files. */
public final class GromovReport extends PlanReport {
    /** The checkpoint in an output folder. It stands for potentials.csv, which alone would not fix a plan here. */
    static final String STATE_FILE = "state.checkpoint";

    private final GromovSolution solution;

    public GromovReport(GromovSolution solution, RunSummary summary, Extras extras) {
        super(summary, extras);
        this.solution = solution;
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
        files.stageBytes(STATE_FILE, Checkpoint.of(Fingerprint.of(solution.problem()), solution.state())::writeTo);
    }

    @Override
    void figures(JsonGenerator json) throws IOException {
        Json.number(json, "gromov_cost", solution.gromovCost());
        Json.number(json, "transport_cost", solution.transportCost().orElse(Double.NaN));
        Json.number(json, "objective", solution.objective());
        Json.number(json, "mass", solution.mass());
        Json.number(json, "alpha", solution.problem().alpha());
        Json.number(json, "movement", solution.movement());
        json.writeNumberField("best_start", solution.bestStart());
    }
}
