package dev.greenkhorn.internal.formats.output;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Finds the parts of an output that take further work after the solve, and so may be left out for want of time. */
public interface Extras {
    /** Leaves nothing out. */
    Extras ALL = new Extras() {
        @Override
        public <T> Optional<T> find(String name, Supplier<T> query) {
            return ifQuick(query);
        }

        @Override
        public <T> Optional<T> ifQuick(Supplier<T> query) {
            return Optional.of(query.get());
        }

        @Override
        public List<String> leftOut() {
            return List.of();
        }
    };

    /** The answer to a query, unless it was cut short. The name is that of the file or the field that needs it. */
    <T> Optional<T> find(String name, Supplier<T> query);

    /** The same for a query that is begun even when the time is up, and whose absence is not reported. */
    <T> Optional<T> ifQuick(Supplier<T> query);

    /** The names of what was cut short so far. */
    List<String> leftOut();
}
