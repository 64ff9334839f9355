package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Decision;
import dev.greenkhorn.Result;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.Wording;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** How a job went: what every command reports, whatever it computed. */
public record RunSummary(Stop stop, double error, double eta, double etaReached, long iterations, double passes,
        double seconds, String engine, List<String> notes, Optional<TimedTraffic> traffic, List<Decision> decisions) {
    /** Takes the notes in these words. */
    public static RunSummary of(Result result, Wording wording) {
        return new RunSummary(result.stop(), result.marginalError(), result.eta(), result.etaReached(),
                result.iterations(), result.passes(), result.seconds(), result.engine(),
                result.messages().stream().map(note -> note.in(wording)).toList(), result.timedTraffic(),
                result.decisions());
    }

    /** The same, without a note that is shown elsewhere. */
    public RunSummary without(String note) {
        return withOnly(notes.stream().filter(other -> !other.equals(note)));
    }

    /** The same, with more notes before its own. */
    public RunSummary with(List<String> more) {
        return withOnly(Stream.concat(more.stream(), notes.stream()));
    }

    private RunSummary withOnly(Stream<String> others) {
        return new RunSummary(stop, error, eta, etaReached, iterations, passes, seconds, engine, others.toList(),
                traffic, decisions);
    }

    public boolean converged() {
        return stop == Stop.CONVERGED;
    }

    /** False if a limit left no time to measure a plan, so that there are no figures. */
    public boolean isMeasured() {
        return Double.isFinite(error) || !(stop == Stop.TIME_LIMIT || stop == Stop.CANCELLED);
    }

    public void fields(JsonGenerator json) throws IOException {
        json.writeBooleanField("converged", converged());
        json.writeStringField("stop", stop.name().toLowerCase(Locale.ROOT));
        Json.number(json, "marginal_error", error);
        Json.number(json, "eta", eta);
        Json.number(json, "eta_reached", etaReached);
        json.writeNumberField("iterations", iterations);
        Json.number(json, "passes", passes);
        Json.number(json, "seconds", seconds);
        json.writeStringField("engine", engine);
        Json.messages(json, "notes", notes);
        if (traffic.isEmpty()) {
            json.writeNullField("traffic");
        } else {
            json.writeObjectFieldStart("traffic");
            json.writeNumberField("launches", traffic.get().launches());
            json.writeNumberField("waits", traffic.get().waits());
            json.writeNumberField("bytes_to_device", traffic.get().bytesToDevice());
            json.writeNumberField("bytes_from_device", traffic.get().bytesFromDevice());
            json.writeNumberField("wait_seconds", traffic.get().waitSeconds());
            json.writeNumberField("compile_seconds", traffic.get().compileSeconds());
            json.writeEndObject();
        }
        json.writeArrayFieldStart("decisions");
        for (Decision decision : decisions) {
            json.writeStartObject();
            json.writeStringField("topic", decision.topic().name().toLowerCase(Locale.ROOT));
            json.writeStringField("choice", decision.choice());
            json.writeStringField("reason", decision.reason());
            json.writeNumberField("step", decision.step());
            Json.number(json, "seconds", decision.seconds());
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
