package dev.greenkhorn.internal.formats.hdf5;

import io.jhdf.api.Attribute;
import io.jhdf.api.Node;
import io.jhdf.exceptions.HdfException;
import java.lang.reflect.Array;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The attributes of a group or dataset. Writers differ in whether one value is a scalar or an array. */
final class Attributes {
    private Attributes() {}

    static boolean has(Node node, String name) {
        return node.getAttribute(name) != null;
    }

    /** The attribute's values as text; none if it is absent. */
    static List<String> texts(Node node, String name) {
        Attribute attribute = node.getAttribute(name);
        // Its values are made before they are read, so a false size must be caught first.
        if (attribute != null && !attribute.isEmpty()
                && Math.max(attribute.getSize(), attribute.getSizeInBytes()) > attribute.getBuffer().capacity()) {
            throw new HdfException("the attribute " + name + " claims more values than it has");
        }
        Object data = attribute == null ? null : attribute.getData();
        if (data == null) {
            return List.of();
        }
        return !data.getClass().isArray() ? List.of(data.toString())
                : IntStream.range(0, Array.getLength(data)).mapToObj(i -> String.valueOf(Array.get(data, i))).toList();
    }

    /** The first value, or an empty text. */
    static String text(Node node, String name) {
        return texts(node, name).stream().findFirst().orElse("");
    }

    /** The attribute's values as numbers; none if it is absent. */
    static double[] numbers(Node node, String name) {
        Attribute attribute = node.getAttribute(name);
        // A float must be widened as the entries of a dataset are, and not through its shortest decimals.
        boolean single = attribute != null && Set.of(float.class, Float.class).contains(attribute.getJavaType());
        return texts(node, name).stream()
                .mapToDouble(text -> single ? Float.parseFloat(text) : Double.parseDouble(text)).toArray();
    }
}
