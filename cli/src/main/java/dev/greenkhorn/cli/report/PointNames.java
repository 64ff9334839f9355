package dev.greenkhorn.cli.report;

import dev.greenkhorn.Bottleneck;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Puts the labels from the user's files into a refusal that names points. */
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

    private static IntFunction<String> names(List<Labels> columns) {
        return j -> columns.stream().map(labels -> labels.texts().apply(j).replaceAll("\\p{Cntrl}", " "))
                .collect(Collectors.joining(" ")).strip();
    }
}
