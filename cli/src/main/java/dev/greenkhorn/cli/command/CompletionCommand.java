package dev.greenkhorn.cli.command;

import dev.greenkhorn.cli.report.ExitStatus;
import java.io.PrintWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code greenkhorn completion}. */
@Command(name = "completion", description = "Print a script for bash or zsh that completes commands and flags.",
        footer = {"%nExample:", "  greenkhorn completion > ~/.greenkhorn-completion",
            "%nThen add `source ~/.greenkhorn-completion` to ~/.bashrc or ~/.zshrc."})
public final class CompletionCommand implements Subcommand {
    @Spec
    @Nullable CommandSpec spec;

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        CommandSpec root = Objects.requireNonNull(spec).root();
        out.print(AutoComplete.bash(root.name(), root.commandLine()));
        return ExitStatus.SOLVED;
    }
}
