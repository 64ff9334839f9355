package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Guarantee;
import java.io.IOException;

/** A {@link Guarantee} as JSON. */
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
}
