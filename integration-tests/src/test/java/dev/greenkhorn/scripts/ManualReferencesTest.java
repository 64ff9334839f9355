package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Checks that the files, headings, classes and packages that the manual names exist. */
class ManualReferencesTest {
    private static final Pattern FENCED = Pattern.compile("(?ms)^ *```.*?^ *```");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");
    /** A class in backquotes, perhaps with a member: {@code `Plan`}, {@code `Plan.top(3)`} or {@code `Plan.java`}. */
    private static final Pattern CLASS = Pattern.compile("`([A-Z]\\w*[a-z]\\w*)(?:\\.(\\w+)[^`]*)?`");
    private static final Pattern PACKAGE =
            Pattern.compile("`(?:dev\\.greenkhorn\\.)?((?:internal|cli)(?:\\.[a-z]+)+)`");
    private static final Pattern DECLARATION = Pattern.compile("\\b(?:class|interface|enum|record) ([A-Z]\\w*)");
    /** Words that look like classes, and are labels in a table or arguments of POT. */
    private static final Set<String> NOT_CLASSES = Set.of("Total", "Sum", "X_init");
    /** The classes of Python and its libraries that the manual names. */
    private static final Set<String> PYTHON_CLASSES = Set.of("None", "True", "False", "KeyboardInterrupt",
            "ImportError", "IndexError", "MemoryError", "NotImplementedError", "OSError", "RuntimeError", "TypeError",
            "ValueError", "UserWarning", "AttributeError", "DataLoader");

    @Test
    void eachLinkLeadsToAFileAndAHeading() throws IOException {
        List<Path> pages = new ArrayList<>(Block.pages());
        pages.add(Shell.CHECKOUT.resolve("examples/README.md"));
        List<String> broken = new ArrayList<>();
        int links = 0;
        for (Path page : pages) {
            for (MatchResult link : LINK.matcher(prose(page)).results().toList()) {
                links++;
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                if (!Files.exists(target) || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
                    broken.add(page.getFileName() + ": " + link.group());
                }
            }
        }
        assertThat(links).isPositive();
        assertThat(broken).isEmpty();
    }

    @Test
    void eachClassAndMemberIsInTheSources() throws IOException {
        Map<String, String> sources = new HashMap<>();
        for (Path file : sourceFiles()) {
            String text = Files.readString(file);
            DECLARATION.matcher(text).results().forEach(type -> sources.merge(type.group(1), text, String::concat));
        }
        List<String> missing = new ArrayList<>();
        int names = 0;
        for (Path page : Block.pages()) {
            // A recipe may name the class that it tells the reader to write.
            List<String> own =
                    DECLARATION.matcher(Files.readString(page)).results().map(type -> type.group(1)).toList();
            for (MatchResult name : CLASS.matcher(prose(page)).results().toList()) {
                names++;
                if (!own.contains(name.group(1)) && !NOT_CLASSES.contains(name.group(1))
                        && !PYTHON_CLASSES.contains(name.group(1))
                        && !exists(name.group(1), name.group(2), sources)) {
                    missing.add(page.getFileName() + ": " + name.group());
                }
            }
        }
        assertThat(names).isPositive();
        assertThat(missing).isEmpty();
    }

    @Test
    void eachPackageIsInTheSources() throws IOException {
        List<Path> folders = sourceFiles().stream().map(Path::getParent).distinct().toList();
        List<String> named = new ArrayList<>();
        for (Path page : Block.pages()) {
            PACKAGE.matcher(prose(page)).results().forEach(name -> named.add(name.group(1)));
        }
        assertThat(named).isNotEmpty().allSatisfy(name -> assertThat(folders).as(name)
                .anyMatch(folder -> folder.endsWith("dev/greenkhorn/" + name.replace('.', '/'))));
    }

    private static boolean exists(String type, @Nullable String member, Map<String, String> sources) {
        String source = sources.get(type);
        if (source == null) {
            // TornadoVM is not on this class path, so its classes are known by the sources' imports.
            Pattern imported = Pattern.compile("import uk\\.ac\\.manchester\\.[\\w.]+\\." + type + ";");
            return sources.values().stream().anyMatch(text -> imported.matcher(text).find())
                    || Stream.of("java/lang/", "java/util/", "java/util/concurrent/", "java/io/")
                    .anyMatch(folder -> ClassLoader.getSystemResource(folder + type + ".class") != null);
        }
        return member == null || member.equals("java")
                || Pattern.compile("\\b" + member + "\\b").matcher(source).find();
    }

    private static List<Path> sourceFiles() throws IOException {
        List<Path> files = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Shell.CHECKOUT)) {
            for (Path root : modules.flatMap(module -> Stream.of(module.resolve("src"), module.resolve("java")))
                    .filter(Files::isDirectory).toList()) {
                try (Stream<Path> tree = Files.walk(root)) {
                    tree.filter(file -> file.toString().matches(".*\\.(java|py)")).forEach(files::add);
                }
            }
        }
        return files;
    }

    /** The anchors that GitHub makes from a page's headings. */
    private static List<String> anchors(Path page) throws IOException {
        return prose(page).lines().filter(line -> line.startsWith("#")).map(line -> line.replaceFirst("#+ ", "")
                .toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-')).toList();
    }

    private static String prose(Path page) throws IOException {
        return FENCED.matcher(Files.readString(page)).replaceAll("");
    }
}
