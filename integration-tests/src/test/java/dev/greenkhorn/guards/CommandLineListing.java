package dev.greenkhorn.guards;

import dev.greenkhorn.cli.Main;
import java.util.SortedSet;
import java.util.TreeSet;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lists subcommands and their flags, in the form of {@link ApiListing}. */
final class CommandLineListing {
    private CommandLineListing() {}

    /** Prints the listing. Run it with the jars of a release on the class path. */
    public static void main(String[] args) {
        ofGreenkhorn().forEach(System.out::println);
    }

    static SortedSet<String> ofGreenkhorn() {
        SortedSet<String> lines = of(new CommandLine(Main.class).getCommandSpec());
        // Main is public as an entry point. Its other methods are for the command line's own packages.
        ApiListing.of(Main.class).stream().filter(line -> line.matches(".* (main|run)\\(.*")).forEach(lines::add);
        return lines;
    }

    static SortedSet<String> of(CommandSpec command) {
        SortedSet<String> lines = new TreeSet<>();
        String name = command.qualifiedName();
        lines.add(name + ": command");
        for (ArgSpec argument : command.args()) {
            for (String flag : argument instanceof OptionSpec option ? option.names() : new String[] {"arguments"}) {
                lines.add(name + ": " + flag + " takes " + argument.arity() + " "
                        + argument.auxiliaryTypes()[0].getSimpleName() + (argument.isMultiValue() ? ", repeatable" : "")
                        + (argument.splitRegex().isEmpty() ? "" : ", split at '" + argument.splitRegex() + "'"));
                if (argument.required()) {
                    lines.add(name + ApiListing.REQUIRES + flag);
                }
            }
        }
        command.subcommands().values().forEach(subcommand -> lines.addAll(of(subcommand.getCommandSpec())));
        return lines;
    }
}
