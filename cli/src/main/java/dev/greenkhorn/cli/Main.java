package dev.greenkhorn.cli;

import dev.greenkhorn.cli.command.BarycenterCommand;
import dev.greenkhorn.cli.command.CompareCommand;
import dev.greenkhorn.cli.command.CompletionCommand;
import dev.greenkhorn.cli.command.DevicesCommand;
import dev.greenkhorn.cli.command.DivergenceCommand;
import dev.greenkhorn.cli.command.GromovCommand;
import dev.greenkhorn.cli.command.PairwiseCommand;
import dev.greenkhorn.cli.command.SolveCommand;
import dev.greenkhorn.cli.command.Subcommand;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.ProductVersion;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code greenkhorn} command. */
@Command(name = "greenkhorn", description = "Entropic optimal transport between two or more distributions.",
        subcommands = {SolveCommand.class, GromovCommand.class, DivergenceCommand.class, BarycenterCommand.class,
            CompareCommand.class, PairwiseCommand.class, DevicesCommand.class, CompletionCommand.class},
        synopsisSubcommandLabel = "COMMAND",
        footer = {"%nExample:", "  greenkhorn solve examples/china.csv examples/flower.csv",
            "%n`greenkhorn solve --help` lists the flags.",
            "`greenkhorn java-flags` prints the JVM flags for your own program on TornadoVM."})
public final class Main {
    @Option(names = {"-h", "--help"}, usageHelp = true, scope = ScopeType.INHERIT, order = 100,
            description = "Show this help.")
    boolean help;

    @Option(names = {"-V", "--version"}, versionHelp = true, scope = ScopeType.INHERIT, order = 101,
            description = "Show the version.")
    boolean version;

    @Option(names = {"-v", "--verbose"}, scope = ScopeType.INHERIT, order = 99,
            description = "Log what the solver does, on standard error.")
    boolean verbose;

    /** Whether standard error is the process's own, and so may be a terminal. */
    private final boolean ownStreams;

    private Main(boolean ownStreams) {
        this.ownStreams = ownStreams;
    }

    /** Runs a command and exits with its status. */
    public static void main(String[] args) {
        configureProcess();
        PrintStream result = resultStream();
        PrintWriter out = new PrintWriter(result, true, Charset.defaultCharset());
        int status = new Main(true).execute(args, out, new PrintWriter(System.err, true, Charset.defaultCharset()));
        if (result.checkError() && status == ExitStatus.SOLVED) {
            System.err.println("greenkhorn: standard output could not be written");
            status = ExitStatus.FAILED;
        }
        System.exit(status);
    }

    /** Runs a command in this process, and returns its exit status. */
    public static int run(String[] args, PrintWriter out, PrintWriter err) {
        return new Main(false).execute(args, out, err);
    }

    static void configureProcess() {
        // picocli would otherwise load java.sql and java.time for converters that no flag needs.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    }

    /** Standard output, unless the launcher has moved it to another descriptor, out of TornadoVM's way. */
    private static PrintStream resultStream() {
        Integer descriptor = Integer.getInteger("greenkhorn.result.descriptor");
        if (descriptor == null) {
            return System.out;
        }
        try {
            return new PrintStream(Class.forName("dev.greenkhorn.internal.gpu.tornado.DescriptorStream")
                    .asSubclass(OutputStream.class).getConstructor(int.class).newInstance(descriptor));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("greenkhorn.result.descriptor needs a build with TornadoVM", e);
        }
    }

    private int execute(String[] args, PrintWriter out, PrintWriter err) {
        try {
            CommandLine line = new CommandLine(this).setOut(out).setErr(err).setExpandAtFiles(false);
            CommandLine.ParseResult parsed = line.parseArgs(args);
            if (version) {
                out.println("greenkhorn " + ProductVersion.current());
                return ExitStatus.SOLVED;
            } else if (CommandLine.printHelpIfRequested(parsed)) {
                return ExitStatus.SOLVED;
            } else if (!parsed.hasSubcommand()) {
                line.usage(err);
                return ExitStatus.BAD_INPUT;
            }
            if (verbose) {
                System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "debug");
            }
            return ((Subcommand) parsed.subcommand().commandSpec().userObject()).run(out, err, ownStreams);
        } catch (RuntimeException | VirtualMachineError | LinkageError e) {
            return ExitStatus.explain(e, err);
        } finally {
            out.flush();
            err.flush();
        }
    }
}
