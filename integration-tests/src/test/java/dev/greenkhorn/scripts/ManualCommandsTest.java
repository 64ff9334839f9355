package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.greenkhorn.cli.Main;
import dev.greenkhorn.scripts.Shell.Result;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Runs each line that calls greenkhorn, in the manual's sh blocks and in the help. A block's lines share a folder. */
class ManualCommandsTest {
    private static final Pattern CALL = Pattern.compile("(^|[|;&(] *|=\\S* +)(?:[\\w./-]*/)?greenkhorn(?= )");
    /** The only lines that are left out: they need a GPU, an SDK, a cluster, or many seconds for each device. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("--device[ =](tornado|opencl|spark)|--master|--benchmark|java-flags");
    private static final Pattern PLAIN = Pattern.compile("greenkhorn( +(?!- |-$)[\\w.,:%/-]+)+");
    private static final Set<String> WRITTEN = Set.of("--out", "--checkpoint", ">");

    @TempDir
    Path scratch;

    @TestFactory
    Stream<DynamicTest> theManualsCommandsSucceed() throws IOException {
        List<Block> blocks = Block.in("sh").stream().filter(block -> !calls(block.text()).isEmpty()).toList();
        assertThat(blocks).anyMatch(block -> block.place().startsWith("README.md"));
        return blocks.stream().map(block -> dynamicTest(block.place(), () -> run(block.text())));
    }

    @TestFactory
    Stream<DynamicTest> eachCommandsHelpHasExamplesThatSucceed() {
        List<String> commands = Pattern.compile("(?m)^  ([a-z]+)  ").matcher(inProcess("--help").out()).results()
                .map(match -> match.group(1)).toList();
        assertThat(commands).contains("solve", "devices", "completion");
        return commands.stream().map(command -> dynamicTest(command, () -> {
            String help = inProcess(command, "--help").expect(0).out();
            assertThat(help).containsPattern("Examples?:\\R  greenkhorn " + command);
            run(help.substring(help.indexOf("\nExample")));
        }));
    }

    @Test
    void theReadmesFirstCommandPrintsTheFiguresShown() throws IOException {
        Block first = Block.in("sh").stream().filter(block -> !calls(block.text()).isEmpty()).findFirst().orElseThrow();
        String shown = first.output().text();
        String printed = inProcess(Stream.of(calls(first.text()).get(0).split(" +")).skip(1)
                .map(word -> word.startsWith("examples/") ? Shell.CHECKOUT.resolve(word).toString() : word)
                .toArray(String[]::new)).expect(0).out();
        for (String label : List.of("eta", "transport cost", "objective", "KL objective", "mass")) {
            // The solve stops at an error of 1e-6, so the last digit depends on the machine.
            assertThat(figure(printed, label)).as(label).isCloseTo(figure(shown, label), within(1e-5));
        }
    }

    @Test
    void bashCompletesCommandsFlagsAndValues() throws Exception {
        Files.writeString(scratch.resolve("completion"), inProcess("completion").expect(0).out());
        Result result = new Shell(scratch).run(Path.of("bash"), "-c", """
                source ./completion
                offer() {
                    COMP_WORDS=(greenkhorn "$@") COMP_CWORD=$# COMP_LINE="greenkhorn $*"
                    _complete_greenkhorn
                    echo "${COMPREPLY[*]}"
                }
                offer bary; offer solve --tol; offer solve a.csv --cost hav; offer divergence --method g
                """);
        assertThat(result.lines()).containsExactly("barycenter", "--tolerance", "haversine", "greedy");
    }

    private static double figure(String summary, String label) {
        Matcher line = Pattern.compile("(?m)^" + label + "  +(\\S+)").matcher(summary);
        assertThat(line.find()).as("%s in%n%s", label, summary).isTrue();
        return Double.parseDouble(line.group(1));
    }

    private static List<String> calls(String text) {
        return text.replaceAll("\\\\\\R", " ").lines().map(line -> line.replaceFirst("(^|\\s)#.*", "").strip())
                .filter(line -> CALL.matcher(line).find() && !LEFT_OUT.matcher(line).find())
                .map(line -> CALL.matcher(line).replaceAll("$1greenkhorn")).toList();
    }

    private void run(String text) throws Exception {
        Path folder = Files.createTempDirectory(scratch, "block");
        Set<String> written = new HashSet<>();
        for (String line : calls(text)) {
            List<String> words = List.of(line.split(" +"));
            List<String> arguments = new ArrayList<>();
            for (int i = 1; i < words.size(); i++) {
                String word = words.get(i);
                if (WRITTEN.contains(words.get(i - 1))) {
                    written.add(word);
                }
                boolean output = written.contains(word) || written.contains(word.split("/", 2)[0]);
                boolean input = !output && ManualFiles.canMake(word);
                if (input) {
                    provide(folder, words, i);
                }
                arguments.add(input || output ? folder.resolve(word).toString() : word);
            }
            Result result = PLAIN.matcher(line).matches()
                    ? inProcess(arguments.toArray(String[]::new)) : inBash(folder, line);
            assertThat(result.status()).as("%s%n%s", line, result.err()).isZero();
        }
    }

    private static void provide(Path folder, List<String> words, int index) throws IOException {
        String name = words.get(index);
        Path file = folder.resolve(name);
        if (name.startsWith("examples/")) {
            Files.createDirectories(file.getParent());
            Files.copy(Shell.CHECKOUT.resolve(name), file, StandardCopyOption.REPLACE_EXISTING);
        }
        // A race on the real examples would run to its time limits.
        if (!name.startsWith("examples/") || words.contains("compare")) {
            ManualFiles.make(file, words.get(index - 1), words);
        }
    }

    private static Result inProcess(String... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(arguments, new PrintWriter(out), new PrintWriter(err));
        return new Result(status, out.toString(), err.toString());
    }

    private static Result inBash(Path folder, String line) throws Exception {
        Shell shell = new Shell(folder);
        shell.environment.put("PATH", System.getProperty("java.home") + "/bin:" + System.getenv("PATH"));
        shell.environment.put("CLASSPATH", System.getProperty("java.class.path"));
        shell.environment.put("HOME", folder.toString());
        return shell.run(Path.of("bash"), "-eo", "pipefail", "-c",
                "greenkhorn() { java " + Main.class.getName() + " \"$@\"; }\n" + line);
    }
}
