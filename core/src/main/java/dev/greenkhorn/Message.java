package dev.greenkhorn;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An error, a note or a piece of advice. It keeps the settings and the points that it names apart from its text, so
 * that each front end can show them in its own {@link Wording}. Immutable.
 */
public final class Message implements Serializable {
    private static final long serialVersionUID = 1;

    private record Mention(Setting setting, String value) implements Serializable {}

    private record Point(int marginal, int index) implements Serializable {}

    private record Index(long index) implements Serializable {}

    /** Parts whose text is not their own. */
    private enum Mark { FIRST_INDEX_REMARK, WARNING }

    /** Each is a string, a mention, a point, an index, a mark or a bottleneck. */
    private final Serializable[] parts;

    private Message(Serializable... parts) {
        this.parts = parts;
    }

    /**
     * Joins some parts.
     *
     * @param parts each is a {@link Setting}, a {@link Bottleneck}, another message, or a value to show as text
     * @return the message
     */
    public static Message of(Object... parts) {
        List<Serializable> all = new ArrayList<>();
        for (Object part : parts) {
            if (part instanceof Message message) {
                all.addAll(List.of(message.parts));
            } else if (part instanceof Setting setting) {
                all.add(new Mention(setting, ""));
            } else {
                all.add(part instanceof Bottleneck bottleneck ? bottleneck : String.valueOf(part));
            }
        }
        return new Message(all.toArray(Serializable[]::new));
    }

    /**
     * Names a setting at a value.
     *
     * @param setting the setting
     * @param value its value
     * @return a message, to be joined with others
     */
    public static Message naming(Setting setting, Object value) {
        return new Message(new Mention(setting, String.valueOf(value)));
    }

    /**
     * Names a point by its number, counted as the wording counts, and by any label that the wording has for it.
     *
     * @param marginal the marginal, counted from 0
     * @param index the point, counted from 0
     * @return a message, to be joined with others
     */
    public static Message point(int marginal, int index) {
        return new Message(new Point(marginal, index));
    }

    /**
     * Gives the number of an item, counted as the wording counts.
     *
     * @param index the item, counted from 0
     * @return a message, to be joined with others
     */
    public static Message index(long index) {
        return new Message(new Index(index));
    }

    /** {@return the remark " (counted from 1)", which a wording that counts from 0 leaves out} */
    public static Message countedFrom() {
        return new Message(Mark.FIRST_INDEX_REMARK);
    }

    /** {@return the same text, as a guess or a doubt that bears on the numbers} */
    public Message asWarning() {
        return of(this, new Message(Mark.WARNING));
    }

    /** {@return whether this is a guess or a doubt that bears on the numbers, which a user should see unasked} */
    public boolean isWarning() {
        return partsOf(Mark.class).anyMatch(Mark.WARNING::equals);
    }

    /** {@return the settings that it names, in order} */
    public List<Setting> settings() {
        return partsOf(Mention.class).map(Mention::setting).distinct().toList();
    }

    /** {@return the points that it says cannot be served, if it names any} */
    public Optional<Bottleneck> bottleneck() {
        return partsOf(Bottleneck.class).findFirst();
    }

    /**
     * Writes the message out.
     *
     * @param wording the words for settings and points
     * @return text that is fit to show to a user
     */
    public String in(Wording wording) {
        return Arrays.stream(parts).map(part -> {
            if (part instanceof Mention mention) {
                return wording.setting(mention.setting(), mention.value());
            } else if (part instanceof Point point) {
                String label = wording.label(point.marginal(), point.index());
                return "point " + (point.index() + wording.firstIndex()) + (label.isEmpty() ? "" : " (" + label + ")");
            } else if (part instanceof Index index) {
                return Long.toString(index.index() + wording.firstIndex());
            } else if (part instanceof Mark mark) {
                return mark == Mark.FIRST_INDEX_REMARK && wording.firstIndex() == 1 ? " (counted from 1)" : "";
            } else if (part instanceof Bottleneck found) {
                return found.describe(wording.firstIndex(), j -> wording.label(found.points().marginal(), j),
                        j -> wording.label(found.partners().marginal(), j));
            }
            return part.toString();
        }).collect(Collectors.joining());
    }

    /** {@return the message in {@link Wording#JAVA}} */
    @Override
    public String toString() {
        return in(Wording.JAVA);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Message message && Arrays.equals(parts, message.parts);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(parts);
    }

    private <T> Stream<T> partsOf(Class<T> kind) {
        return Arrays.stream(parts).filter(kind::isInstance).map(kind::cast);
    }
}
