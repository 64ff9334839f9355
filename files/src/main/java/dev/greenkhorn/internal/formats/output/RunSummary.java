package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Barycenter;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.Traffic;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** How a job went: what every command reports, whatever it computed. */
public record RunSummary(Stop stop, double error, double eta, long iterations, double passes, double seconds,
        String engine, List<String> notes, Optional<Traffic> traffic) {
    public static RunSummary of(Solution solution) {
        return of(List.of(solution));
    }

    /** Sums up several solves at one η. The first is the main one. */
    public static RunSummary of(List<Solution> solves) {
        return new RunSummary(solves.stream().map(Solution::stop).max(Comparator.naturalOrder()).orElseThrow(),
                solves.stream().mapToDouble(Solution::marginalError).max().orElseThrow(), solves.get(0).eta(),
                solves.stream().mapToLong(Solution::iterations).sum(),
                solves.stream().mapToDouble(Solution::passes).sum(),
                solves.stream().mapToDouble(Solution::seconds).sum(), solves.get(0).engine(),
                solves.stream().flatMap(solution -> solution.notes().stream()).distinct().toList(),
                solves.stream().flatMap(solution -> solution.traffic().stream()).reduce(Traffic::plus));
    }

    public static RunSummary of(Barycenter found) {
        return new RunSummary(found.stop(), found.marginalError(), found.eta(), found.iterations(), found.passes(),
                found.seconds(), found.engine(), found.notes(), found.traffic());
    }

    /** The same, with each note rewritten. */
    public RunSummary rewordingNotes(UnaryOperator<String> reword) {
        return new RunSummary(stop, error, eta, iterations, passes, seconds, engine,
                notes.stream().map(reword).toList(), traffic);
    }

    /** The same, without a note that is shown elsewhere. */
    public RunSummary without(String note) {
        return new RunSummary(stop, error, eta, iterations, passes, seconds, engine,
                notes.stream().filter(other -> !other.equals(note)).toList(), traffic);
    }

    public boolean converged() {
        return stop == Stop.CONVERGED;
    }

    public void fields(JsonGenerator json, UnaryOperator<String> wording) throws IOException {
        json.writeBooleanField("converged", converged());
        json.writeStringField("stop", stop.name().toLowerCase(Locale.ROOT));
        Json.number(json, "marginal_error", error);
        Json.number(json, "eta", eta);
        json.writeNumberField("iterations", iterations);
        Json.number(json, "passes", passes);
        Json.number(json, "seconds", seconds);
        json.writeStringField("engine", engine);
        Json.messages(json, "notes", notes, wording);
        if (traffic.isEmpty()) {
            json.writeNullField("traffic");
        } else {
            json.writeObjectFieldStart("traffic");
            json.writeNumberField("launches", traffic.get().launches());
            json.writeNumberField("waits", traffic.get().waits());
            json.writeNumberField("bytes_to_device", traffic.get().bytesToDevice());
            json.writeNumberField("bytes_from_device", traffic.get().bytesFromDevice());
            json.writeEndObject();
        }
    }
}
