package dev.greenkhorn.guards;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Finds circles of source files that use each other. */
final class Circles {
    private Circles() {}

    /** The files that each file uses. A nested class counts as the file that holds it. */
    static Map<String, Set<String>> ofFiles(JavaClasses classes) {
        Map<String, Set<String>> uses = new TreeMap<>();
        classes.forEach(type -> type.getDirectDependenciesFromSelf().forEach(dependency ->
                uses.computeIfAbsent(file(type), name -> new TreeSet<>()).add(file(dependency.getTargetClass()))));
        return uses;
    }

    /** A shortest circle for each outer file that uses an inner one from which a path leads back. */
    static List<String> through(Map<String, Set<String>> uses, Predicate<String> inner) {
        return uses.keySet().stream().filter(inner.negate()).flatMap(outer -> uses.get(outer).stream().filter(inner)
                .flatMap(used -> path(uses, used, outer).stream()).map(back -> outer + " -> " + back)).toList();
    }

    private static Optional<String> path(Map<String, Set<String>> uses, String from, String to) {
        Map<String, String> paths = new HashMap<>(Map.of(from, from));
        for (Deque<String> queue = new ArrayDeque<>(List.of(from)); !queue.isEmpty(); ) {
            String file = queue.remove();
            for (String next : uses.getOrDefault(file, Set.of())) {
                if (paths.putIfAbsent(next, paths.get(file) + " -> " + next) == null) {
                    queue.add(next);
                }
            }
        }
        return Optional.ofNullable(paths.get(to));
    }

    private static String file(JavaClass type) {
        return type.getBaseComponentType().getName().replaceAll("\\$.*", "");
    }
}
