package dev.greenkhorn.internal.formats.mesh;

import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a PCD file says of its data.
 *
 * @param fields what each point holds
 * @param points how many there are
 * @param encoding {@code ascii}, {@code binary} or {@code binary_compressed}
 */
record PcdHeader(List<Field> fields, int points, String encoding) {
    /**
     * A property of each point.
     *
     * @param name in lower case
     * @param type the type of its numbers
     * @param count how many numbers it has
     */
    record Field(String name, NumberType type, int count) {
        long bytes() {
            return (long) count * type.size();
        }
    }

    static final Set<String> KEYS = Set.of("VERSION", "FIELDS", "COLUMNS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT",
            "VIEWPOINT", "POINTS", "DATA");

    /** Leaves the input at the first point. */
    static PcdHeader read(RecordInput in) throws IOException {
        Map<String, List<String>> entries = new HashMap<>();
        while (!entries.containsKey("DATA")) {
            List<String> words = in.uncommented();
            String key = words.get(0).toUpperCase(Locale.ROOT).replace("COLUMNS", "FIELDS");
            List<String> values = words.stream().skip(1).map(word -> word.toLowerCase(Locale.ROOT)).toList();
            if (!KEYS.contains(key) || values.isEmpty() || entries.put(key, values) != null) {
                throw in.refusal(Tokens.quote(String.join(" ", words)) + " does not belong here in a PCD header");
            }
        }
        List<String> names = entries.getOrDefault("FIELDS", List.of());
        List<String> sizes = entries.getOrDefault("SIZE", Collections.nCopies(names.size(), "4"));
        List<String> types = entries.getOrDefault("TYPE", Collections.nCopies(names.size(), "f"));
        List<String> counts = entries.getOrDefault("COUNT", Collections.nCopies(names.size(), "1"));
        if (Stream.of(sizes, types, counts).anyMatch(values -> values.size() != names.size())) {
            throw in.refusal("the PCD header needs a SIZE, a TYPE and a COUNT for each of its FIELDS");
        }
        List<Field> fields = new ArrayList<>();
        for (int f = 0; f < names.size(); f++) {
            String type = types.get(f) + sizes.get(f);
            if (!type.matches("f[48]|[iu][1248]")) {
                throw in.refusal(Tokens.quote(type) + " is not a PCD type and size");
            }
            fields.add(new Field(names.get(f), new NumberType(type.charAt(0), type.charAt(1) - '0',
                    ByteOrder.LITTLE_ENDIAN), in.count(counts.get(f))));
        }
        long area = (long) in.count(first(entries, "WIDTH", "0")) * in.count(first(entries, "HEIGHT", "1"));
        return new PcdHeader(fields, in.count(first(entries, "POINTS", Long.toString(area))),
                first(entries, "DATA", ""));
    }

    private static String first(Map<String, List<String>> entries, String key, String otherwise) {
        return entries.getOrDefault(key, List.of(otherwise)).get(0);
    }
}
