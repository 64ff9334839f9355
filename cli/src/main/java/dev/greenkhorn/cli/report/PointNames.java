package dev.greenkhorn.cli.report;

import dev.greenkhorn.Bottleneck;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Puts the labels from the user's files into a refusal or a note that names points. */
public final class PointNames {
    private PointNames() {}

    /** Runs a solve, and labels the points if it is refused as infeasible. */
    public static <T> T inRefusal(Inputs inputs, Supplier<T> solve) {
        try {
            return solve.get();
        } catch (InvalidProblemException e) {
            Bottleneck found = e.bottleneck().orElseThrow(() -> e);
            String labelled = found.describe(names(inputs.labels(found.points().marginal())),
                    names(inputs.labels(found.partners().marginal())));
            throw new InvalidProblemException(String.valueOf(e.getMessage()).replace(found.toString(), labelled),
                    found);
        }
    }

    /**
     * Labels the points in a note or a piece of advice, which names them as {@link Bottleneck#toString()} does. If two
     * marginals have one name, the text does not say which it means, and their points stay as they are.
     */
    public static UnaryOperator<String> inText(Problem problem, Inputs inputs) {
        List<String> marginals = problem.labels();
        return text -> {
            String labelled = text;
            for (int k = 0; k < marginals.size(); k++) {
                if (Collections.frequency(marginals, marginals.get(k)) == 1) {
                    labelled = label(labelled, marginals.get(k), names(inputs.labels(k)));
                }
            }
            return labelled;
        };
    }

    private static String label(String text, String marginal, IntFunction<String> names) {
        return Pattern.compile("(?<=\\bpoints? )\\d+(, \\d+)*(?=( and \\d+ more)? of " + Pattern.quote(marginal)
                + " (has|have total) weight)").matcher(text).replaceAll(list -> Matcher.quoteReplacement(
                        Pattern.compile(", ").splitAsStream(list.group()).map(number -> {
                            String name = names.apply(Integer.parseInt(number) - 1);
                            return name.isEmpty() ? number : number + " (" + name + ")";
                        }).collect(Collectors.joining(", "))));
    }

    private static IntFunction<String> names(List<Labels> columns) {
        return j -> columns.stream().map(labels -> labels.texts().apply(j).replaceAll("\\p{Cntrl}", " "))
                .collect(Collectors.joining(" ")).strip();
    }
}
