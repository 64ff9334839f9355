package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs each java block of the manual. A whole program runs as it stands, and must print the output that
 * the manual shows. Any other block becomes the body of a {@link Preamble}.
 */
class ManualSnippetsTest {
    /** Spark is not on this class path. */
    private static final Pattern LEFT_OUT = Pattern.compile("Spark|SPARK");
    /** These need a GPU. */
    private static final Pattern ONLY_COMPILED = Pattern.compile("Device\\.(TORNADO|OPENCL|of\\(\"(tornado|opencl))");

    private static final Pattern PROGRAM = Pattern.compile("(?s)public class (\\w+).*public static void main");

    @TempDir
    Path scratch;

    @TestFactory
    Stream<DynamicTest> theManualsJavaCompilesAndRuns() throws IOException {
        List<Block> blocks = Block.in("java");
        assertThat(blocks).anyMatch(block -> block.place().startsWith("README.md")
                && PROGRAM.matcher(block.text()).find());
        return blocks.stream().filter(block -> !LEFT_OUT.matcher(block.text()).find())
                .map(block -> dynamicTest(block.place(), () -> run(block)));
    }

    private void run(Block block) throws Exception {
        Matcher program = PROGRAM.matcher(block.text());
        if (program.find()) {
            runProgram(block, program.group(1));
        } else {
            runFragment(block);
        }
    }

    private void runProgram(Block block, String name) throws Exception {
        Path folder = Files.createTempDirectory(scratch, "program");
        Path source = Files.writeString(folder.resolve(name + ".java"), block.text());
        Shell.Result result = new Shell(folder).run(Path.of(System.getProperty("java.home"), "bin", "java"),
                "--add-modules", "jdk.incubator.vector", "-Duser.language=en", "-Duser.country=US",
                "-cp", System.getProperty("java.class.path"), source).expect(0);
        assertThat(result.lines()).containsExactlyElementsOf(block.output().text().lines().toList());
    }

    private void runFragment(Block block) throws Exception {
        Path folder = Files.createTempDirectory(scratch, "snippet");
        Path source = Files.writeString(folder.resolve("Snippet.java"), """
                import dev.greenkhorn.*;
                import dev.greenkhorn.cost.*;
                import dev.greenkhorn.files.*;
                import java.nio.file.*;
                import java.time.*;
                import java.util.*;
                %s
                public class Snippet extends %s {
                    protected void run() throws Exception {
                %s
                    }
                }
                """.formatted(block.text().replaceAll("(?m)^(?!import ).*\\R", ""), Preamble.class.getName(),
                block.text().replaceAll("(?m)^import .*", "")));
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, "-proc:none", "-encoding", "UTF-8",
                "-cp", System.getProperty("java.class.path"), source.toString());
        assertThat(status).as("%s%n%s", block.place(), errors).isZero();
        if (!ONLY_COMPILED.matcher(block.text()).find()) {
            try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()},
                    Preamble.class.getClassLoader())) {
                loader.loadClass("Snippet").asSubclass(Preamble.class).getConstructor().newInstance().runIn(folder);
            }
        }
    }
}
