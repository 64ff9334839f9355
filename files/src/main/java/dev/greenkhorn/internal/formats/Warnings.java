package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Message;
import java.util.function.Consumer;

/** Takes the warnings of a reading that is likely but not certain. */
public interface Warnings {
    /** Takes one warning, in parts as for {@link Message#of}. */
    void accept(Object... parts);

    static Warnings to(Consumer<Message> listener) {
        return parts -> listener.accept(Message.of(parts));
    }

    /** The same, with the name of a file before each warning. */
    default Warnings about(Object file) {
        return parts -> accept(file, ": ", Message.of(parts));
    }
}
