package dev.greenkhorn.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.OutputFolder;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;

/** A solution as JSON and as files. */
final class Result {
    private static final int FORMAT_VERSION = 1;
    /** plan.csv holds up to this many entries for each point, within the two bounds below. */
    private static final long ENTRIES_A_POINT = 20;
    private static final long FEWEST_ENTRIES = 100_000;
    private static final long MOST_ENTRIES = 2_000_000;

    private final Solution solution;

    Result(Solution solution) {
        this.solution = solution;
    }

    String json() {
        return Json.object(this::fields);
    }

    /** Writes the files, result.json last, and says what they hold. */
    String write(OutputFolder folder) {
        int[] shape = solution.plan().shape();
        long wanted = Math.max(FEWEST_ENTRIES, ENTRIES_A_POINT * Arrays.stream(shape).asLongStream().sum());
        List<Plan.Entry> entries = solution.plan().top((int) Math.min(wanted, MOST_ENTRIES));
        double leftOut = solution.plan().massOutside(entries);
        folder.stage("potentials.csv", this::potentials);
        folder.stage("plan.csv", out -> plan(shape.length, entries, out));
        folder.stage("result.json", out -> out.write(Json.object(json -> {
            json.writeNumberField("format_version", FORMAT_VERSION);
            fields(json);
            json.writeFieldName("shape");
            json.writeArray(shape, 0, shape.length);
            json.writeNumberField("plan_entries", entries.size());
            Json.number(json, "plan_mass_left_out", leftOut);
        }) + "\n"));
        folder.commit();
        return "result.json, potentials.csv, plan.csv (the largest " + entries.size() + " entries; mass left out "
                + Summary.figure(leftOut, 3) + " of " + Summary.figure(solution.mass(), 6) + ")";
    }

    private void fields(JsonGenerator json) throws IOException {
        json.writeBooleanField("converged", solution.converged());
        json.writeStringField("stop", Choices.word(solution.stop()));
        Json.number(json, "marginal_error", solution.marginalError());
        Json.number(json, "transport_cost", solution.transportCost());
        Json.number(json, "objective", solution.objective());
        Json.number(json, "kl_objective", solution.klObjective());
        Json.number(json, "mass", solution.mass());
        Json.number(json, "eta", solution.eta());
        json.writeNumberField("iterations", solution.iterations());
        Json.number(json, "passes", solution.passes());
        Json.number(json, "seconds", solution.seconds());
        json.writeStringField("engine", solution.engine());
        Json.number(json, "iteration_bound", solution.iterationBound().orElse(Double.NaN));
        json.writeArrayFieldStart("notes");
        for (String note : solution.notes()) {
            json.writeString(note);
        }
        json.writeEndArray();
    }

    private void potentials(Writer out) throws IOException {
        Potentials potentials = solution.potentials();
        out.write("marginal,index,potential\n");
        for (int k = 0; k < potentials.marginals(); k++) {
            double[] values = potentials.get(k);
            for (int j = 0; j < values.length; j++) {
                out.write((k + 1) + "," + j + "," + values[j] + "\n");
            }
        }
    }

    private static void plan(int marginals, List<Plan.Entry> entries, Writer out) throws IOException {
        for (int k = 1; k <= marginals; k++) {
            out.write("index_" + k + ",");
        }
        out.write("mass\n");
        for (Plan.Entry entry : entries) {
            for (int index : entry.index()) {
                out.write(index + ",");
            }
            out.write(entry.mass() + "\n");
        }
    }
}
