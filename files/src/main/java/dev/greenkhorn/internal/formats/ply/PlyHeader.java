package dev.greenkhorn.internal.formats.ply;

import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What a PLY file says of its data.
 *
 * @param text whether the data are text, with a record on each line
 * @param elements in the order of their data
 */
record PlyHeader(boolean text, List<Element> elements) {
    /**
     * A kind of record, such as a vertex or a face.
     *
     * @param name in lower case
     * @param count how many there are
     * @param properties what each holds
     */
    record Element(String name, long count, List<Property> properties) {}

    /**
     * A number in a record, or a list of them.
     *
     * @param name in lower case
     * @param type the type of the numbers
     * @param length for a list, the type of the length that precedes it
     */
    record Property(String name, NumberType type, Optional<NumberType> length) {}

    private static final int MOST_BYTES = 1 << 20;

    /** Leaves the input at the first record. */
    static PlyHeader read(RecordInput in) throws IOException {
        in.words();
        String format = "";
        List<Element> elements = new ArrayList<>();
        while (in.position() <= MOST_BYTES) {
            String line = String.join(" ", in.words());
            List<String> words = List.of(line.toLowerCase(Locale.ROOT).split(" ", -1));
            String key = words.get(0);
            if (key.equals("format") && format.isEmpty() && words.size() == 3
                    && words.get(1).matches("ascii|binary_(little|big)_endian") && words.get(2).matches("1(\\.0)?")) {
                format = words.get(1);
            } else if (key.equals("element") && !format.isEmpty() && words.size() == 3
                    && words.get(2).matches("\\d{1,18}")) {
                elements.add(new Element(words.get(1), Long.parseLong(words.get(2)), new ArrayList<>()));
            } else if (key.equals("property") && !elements.isEmpty()
                    && words.size() == (words.indexOf("list") == 1 ? 5 : 3)) {
                ByteOrder order = format.contains("big") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
                elements.get(elements.size() - 1).properties().add(new Property(words.get(words.size() - 1),
                        type(in, words.get(words.size() - 2), order),
                        words.size() == 5 ? Optional.of(type(in, words.get(2), order)) : Optional.empty()));
            } else if (key.equals("end_header") && words.size() == 1) {
                return new PlyHeader(format.equals("ascii"), elements);
            } else if (!key.startsWith("comment") && !key.equals("obj_info")) {
                throw in.refusal(Tokens.quote(line) + " does not belong here in a PLY header");
            }
        }
        throw in.refusal("the PLY header is longer than " + MOST_BYTES + " bytes");
    }

    private static NumberType type(RecordInput in, String name, ByteOrder order) {
        int size = switch (name) {
            case "char", "uchar", "int8", "uint8" -> 1;
            case "short", "ushort", "int16", "uint16" -> 2;
            case "int", "uint", "int32", "uint32", "float", "float32" -> 4;
            case "int64", "uint64", "double", "float64" -> 8;
            default -> throw in.refusal(Tokens.quote(name) + " is not a PLY type");
        };
        return new NumberType(name.matches("float.*|double") ? 'f' : name.startsWith("u") ? 'u' : 'i', size, order);
    }
}
