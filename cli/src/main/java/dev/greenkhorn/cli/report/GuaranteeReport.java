package dev.greenkhorn.cli.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import java.io.IOException;
import java.io.PrintWriter;

/** A {@link Guarantee} as JSON and for a reader. */
final class GuaranteeReport {
    private GuaranteeReport() {}

    static void fields(Guarantee guarantee, JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("guarantee");
        Json.number(json, "cost_norm", guarantee.costNorm().orElse(Double.NaN));
        json.writeArrayFieldStart("rates");
        for (Guarantee.Rate rate : guarantee.rates()) {
            json.writeStartObject();
            json.writeStringField("equation", rate.equation());
            Json.number(json, "log_gap", rate.logGap());
            json.writeNumberField("steps", rate.steps());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeArrayFieldStart("step_bounds");
        for (Guarantee.StepBound bound : guarantee.stepBounds()) {
            json.writeStartObject();
            json.writeStringField("equation", bound.equation());
            Json.number(json, "steps", bound.steps());
            json.writeEndObject();
        }
        json.writeEndArray();
        Json.messages(json, "unmet", guarantee.unmet());
        json.writeEndObject();
    }

    static void summarise(Guarantee guarantee, PrintWriter out) {
        guarantee.rates().forEach(rate -> out.println(TextReport.line("proven rate", "1 - exp("
                + TextReport.figure(rate.logGap(), 4) + ") a " + (rate.steps() == 1 ? "step" : "cycle") + ", by ("
                + rate.equation() + ")")));
        guarantee.stepBounds().forEach(bound -> out.println(
                TextReport.line("proven steps", "at most " + TextReport.figure(bound.steps(), 10) + ", by ("
                        + bound.equation() + ")")));
        if (guarantee.rates().isEmpty()) {
            guarantee.unmet().forEach(reason -> out.println(TextReport.line("no bound", FlagNames.reword(reason))));
        }
    }
}
