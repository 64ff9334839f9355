package dev.greenkhorn.cli.report;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import dev.greenkhorn.Wording;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Shows the library's messages with flags for its settings, and with the labels that the user's files give points. */
public final class FlagWording implements Wording {
    /** For messages whose points have no labels. */
    public static final FlagWording PLAIN = new FlagWording(marginal -> List.of());

    private final IntFunction<List<Labels>> labels;

    private FlagWording(IntFunction<List<Labels>> labels) {
        this.labels = labels;
    }

    /** For a problem whose marginals were read from these inputs, in order. */
    public static FlagWording of(Inputs inputs) {
        return new FlagWording(inputs::labels);
    }

    /** Runs a solve. A refusal is put into these words, since the code that prints it knows no labels. */
    public <T> T inRefusal(Supplier<T> solve) {
        try {
            return solve.get();
        } catch (InvalidProblemException e) {
            throw new InvalidProblemException(e.code(), e.message().in(this));
        }
    }

    @Override
    public String setting(Setting setting, String value) {
        return (flag(setting) + " " + value).strip();
    }

    @Override
    public String label(int marginal, int point) {
        return labels.apply(marginal).stream().map(column -> column.texts().apply(point).replaceAll("\\p{Cntrl}", " "))
                .collect(Collectors.joining(" ")).strip();
    }

    private static String flag(Setting setting) {
        return switch (setting) {
            case ETA -> "--eta";
            case NORMALIZED -> "--normalize";
            case COST -> "--cost";
            case GRAPH -> "--graph";
            case UNBALANCED -> "--unbalanced";
            case FREE -> "--free";
            case PARTIAL -> "--partial";
            case SUPPORT -> "--support";
            case FREE_SUPPORT -> "--free-support";
            case COEFFICIENTS -> "--coefficients";
            case METHOD -> "--method";
            case TOLERANCE -> "--tolerance";
            case BATCH -> "--batch";
            case MAX_ITERATIONS -> "--max-iterations";
            case TIME_LIMIT -> "--time-limit";
            case THREADS -> "--threads";
            case DEVICE -> "--device";
            case WARM_START -> "--warm-start";
            case ALLOW_LARGE -> "--allow-large";
        };
    }
}
