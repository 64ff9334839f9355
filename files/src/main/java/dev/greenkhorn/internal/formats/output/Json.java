package dev.greenkhorn.internal.formats.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes JSON objects. They are ASCII, so that they are right under any locale's encoding. */
public final class Json {
    /** The fields of an object. */
    public interface Fields {
        void writeTo(JsonGenerator json) throws IOException;
    }

    private Json() {}

    public static String object(Fields fields) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
            json.setHighestNonEscapedChar(127).useDefaultPrettyPrinter().writeStartObject();
            fields.writeTo(json);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** An array of messages. */
    public static void messages(JsonGenerator json, String name, List<String> messages) throws IOException {
        json.writeArrayFieldStart(name);
        for (String message : messages) {
            json.writeString(message);
        }
        json.writeEndArray();
    }

    /** JSON has no infinity, so a number that is not finite is null. */
    public static void number(JsonGenerator json, String name, double value) throws IOException {
        if (Double.isFinite(value)) {
            json.writeNumberField(name, value);
        } else {
            json.writeNullField(name);
        }
    }
}
