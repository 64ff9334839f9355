package dev.greenkhorn.cli.report;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Tells a flag that belongs to another command from one that is misspelt. */
final class MisplacedFlags {
    private MisplacedFlags() {}

    /** The refusal of the first unmatched argument, if other commands have a flag of that name. */
    static Optional<String> refusal(ParameterException usage) {
        CommandLine command = usage.getCommandLine();
        if (!(usage instanceof UnmatchedArgumentException unmatched) || unmatched.getUnmatched().isEmpty()
                || command.getParent() == null) {
            return Optional.empty();
        }
        String flag = unmatched.getUnmatched().get(0).split("=", 2)[0];
        List<String> owners = command.getParent().getSubcommands().entrySet().stream()
                .filter(other -> offers(other.getValue(), flag)).map(Map.Entry::getKey).toList();
        return owners.isEmpty() ? Optional.empty() : Optional.of(command.getCommandName() + " is not supported with "
                + flag + ", which is a flag of " + String.join(", ", owners));
    }

    /** A hidden flag is one that a command declares only to refuse it. */
    private static boolean offers(CommandLine command, String flag) {
        return Optional.ofNullable(command.getCommandSpec().optionsMap().get(flag))
                .filter(option -> !option.hidden()).isPresent();
    }
}
