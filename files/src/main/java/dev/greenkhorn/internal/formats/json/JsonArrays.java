package dev.greenkhorn.internal.formats.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.StreamLimit;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The values of a JSON file: the members of its object, or else its one list, whose name is empty. */
final class JsonArrays implements ArrayArchive {
    private static final String CONVERT =
            "; save lists of numbers, or convert it to CSV, as pandas.read_json(...).to_csv(...) does";
    private static final int MOST_AXES = 64;

    private final InputFile file;
    private final JsonParser parser;
    /** A value that is not a rectangular list of numbers is empty. */
    private final Map<String, Optional<NumericArray>> values = new LinkedHashMap<>();
    private long numbers;

    private JsonArrays(InputFile file, JsonParser parser) {
        this.file = file;
        this.parser = parser;
    }

    static JsonArrays read(InputFile file) throws IOException {
        // Python writes Infinity for a forbidden pair.
        JsonFactory factory = JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                .disable(StreamReadFeature.AUTO_CLOSE_SOURCE).build();
        try (JsonParser parser = factory.createParser(file.limitedStream())) {
            JsonArrays arrays = new JsonArrays(file, parser);
            arrays.parse();
            return arrays;
        } catch (JsonProcessingException e) {
            throw new FileException(file.name() + (e.getLocation() == null ? "" : ", line "
                    + e.getLocation().getLineNr()), "it starts like JSON, but is cut off or not valid" + CONVERT);
        }
    }

    @Override
    public List<String> names() {
        return List.copyOf(values.keySet());
    }

    @Override
    public NumericArray read(String name) {
        if (!values.containsKey(name)) {
            throw noSuchArray(file.name());
        }
        return values.getOrDefault(name, Optional.empty()).orElseThrow(this::notNumbers);
    }

    private void parse() throws IOException {
        if (parser.nextToken() == JsonToken.START_OBJECT) {
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                parser.nextToken();
                count();
                values.put(name, value());
            }
        } else {
            values.put("", value());
        }
        if (parser.nextToken() != null) {
            throw new FileException(file.name(), "it is JSON Lines, or has more than one JSON value" + CONVERT);
        } else if (values.containsKey("type")
                && Stream.of("coordinates", "features", "geometry").anyMatch(values::containsKey)) {
            throw new FileException(file.name(), "it is GeoJSON; convert it to CSV with columns named lat and lon");
        } else if (values.values().stream().allMatch(Optional::isEmpty)) {
            throw notNumbers();
        }
    }

    /** Reads the value that starts at the current token, to its end. */
    private Optional<NumericArray> value() throws IOException {
        DoubleStream.Builder entries = DoubleStream.builder();
        int[] shape = new int[MOST_AXES];
        int[] lengths = new int[MOST_AXES + 1];
        int axes = 0;
        int depth = 0;
        boolean regular = parser.currentToken() == JsonToken.START_ARRAY;
        do {
            JsonToken token = depth == 0 ? parser.currentToken() : parser.nextToken();
            if (token == JsonToken.END_ARRAY) {
                int length = lengths[depth--];
                regular &= length > 0 && (shape[depth] == 0 || shape[depth] == length);
                shape[depth] = length;
                continue;
            }
            lengths[depth]++;
            if (token == JsonToken.START_ARRAY && depth < MOST_AXES) {
                lengths[++depth] = 0;
            } else if (token.isNumeric() && (axes == 0 || axes == depth)) {
                axes = depth;
                count();
                entries.add(parser.getDoubleValue());
            } else {
                regular = false;
                parser.skipChildren();
            }
        } while (depth > 0);
        return regular ? Optional.of(new NumericArray(Arrays.copyOf(shape, axes), entries.build().toArray()))
                : Optional.empty();
    }

    private void count() {
        StreamLimit.checkNumbers(file, (double) ++numbers);
    }

    private FileException notNumbers() {
        return new FileException(file.name(), "this JSON is not a rectangular list of numbers" + CONVERT);
    }
}
