package dev.greenkhorn.guards;

import com.tngtech.archunit.core.domain.JavaClass;
import java.io.IOException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lists a public API as lines of text, so that it can be compared with a release.
 *
 * <p>Most lines are promises to the user, such as a method with its signature, and must not disappear. A line with
 * {@link #REQUIRES} is a demand on the user, such as an abstract method, and must not be added to an existing type.
 */
final class ApiListing {
    static final String REQUIRES = ": requires ";

    private ApiListing() {}

    /** Prints the listing of the given packages. Run it with the jars of a release on the class path. */
    public static void main(String[] packages) {
        ofPackages(packages).forEach(System.out::println);
    }

    /** The lines of a listing in this module's src/test/resources/api, without its comments. */
    static List<String> released(String name) throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/api", name)).stream()
                .filter(line -> !line.startsWith("#")).toList();
    }

    /** The differences that could break a program which was written against the release. */
    static List<String> breaks(Collection<String> released, Collection<String> current) {
        List<String> subjects = released.stream().map(ApiListing::subject).distinct().toList();
        return Stream.concat(
                released.stream().filter(line -> !line.contains(REQUIRES) && !current.contains(line))
                        .map(line -> "removed or changed: " + line),
                current.stream().filter(line -> line.contains(REQUIRES) && !released.contains(line))
                        .filter(line -> subjects.contains(subject(line))).map(line -> "added: " + line)).toList();
    }

    static SortedSet<String> ofPackages(String... packages) {
        return Product.CLASSES.stream().filter(type -> List.of(packages).contains(type.getPackageName()))
                .map(JavaClass::reflect).flatMap(type -> of(type).stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The lines of one type, or none if it is not public. Inherited members count as its own. */
    static SortedSet<String> of(Class<?> type) {
        SortedSet<String> lines = new TreeSet<>();
        if (!isPublic(type)) {
            return lines;
        }
        String start = type.getName() + ": ";
        lines.add(start + (type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class"));
        supertypes(type).forEach(parent -> lines.add(start + "is a " + parent.getTypeName()));
        boolean extensible = !Modifier.isFinal(type.getModifiers()) && !type.isSealed() && (type.isInterface()
                || Arrays.stream(type.getDeclaredConstructors()).anyMatch(ApiListing::isVisible));
        if (extensible) {
            lines.add(start + "can be extended");
        }
        Arrays.stream(type.getDeclaredConstructors()).filter(ApiListing::isVisible)
                .forEach(constructor -> lines.add(start + signature(constructor, constructor.toGenericString())));
        Arrays.stream(type.getFields())
                .forEach(field -> lines.add(start + signature(field, field.toGenericString())));
        Stream.concat(Arrays.stream(type.getMethods()), Arrays.stream(type.getDeclaredMethods()))
                .filter(method -> isVisible(method) && !method.isSynthetic() && !isObjectMethod(method))
                .forEach(method -> {
                    String signature = signature(method, method.toGenericString());
                    if (!method.getDeclaringClass().getName().startsWith("java.")) {
                        lines.add(start + signature);
                    }
                    if (extensible && Modifier.isAbstract(method.getModifiers())) {
                        lines.add(type.getName() + REQUIRES + signature);
                    }
                });
        return lines;
    }

    private static String subject(String line) {
        return line.substring(0, line.indexOf(": "));
    }

    /** A declaration, without the name of the declaring class and the modifiers that do not matter to a caller. */
    private static String signature(Member member, String declaration) {
        return declaration.replace(member.getDeclaringClass().getName() + "." + member.getName(), member.getName())
                .replaceAll("\\b(abstract|default|final|synchronized) ", "");
    }

    /** The supertypes that users may name. */
    private static Stream<Type> supertypes(Class<?> type) {
        Stream<Type> direct = Stream.concat(Stream.ofNullable(type.getGenericSuperclass()),
                Arrays.stream(type.getGenericInterfaces()));
        Stream<Type> indirect = Stream.<Class<?>>concat(Stream.ofNullable(type.getSuperclass()),
                Arrays.stream(type.getInterfaces())).flatMap(ApiListing::supertypes);
        return Stream.concat(direct, indirect).filter(parent -> !parent.equals(Object.class)
                && !parent.getTypeName().contains(".internal.")
                && (!(parent instanceof Class<?> raw) || isPublic(raw)));
    }

    private static boolean isPublic(Class<?> type) {
        return Modifier.isPublic(type.getModifiers());
    }

    private static boolean isVisible(Member member) {
        return Modifier.isPublic(member.getModifiers()) || Modifier.isProtected(member.getModifiers());
    }

    private static boolean isObjectMethod(Method method) {
        return Arrays.stream(Object.class.getMethods()).anyMatch(own -> own.getName().equals(method.getName())
                && Arrays.equals(own.getParameterTypes(), method.getParameterTypes()));
    }
}
