package dev.greenkhorn.cli.report;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.Wording;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Consumer;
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

    /** Prints each warning on a line of its own. */
    public static Consumer<Message> warningsTo(PrintWriter err) {
        return warning -> err.println("greenkhorn: warning: " + warning.in(PLAIN));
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
        // These two take a value only after an equals sign.
        boolean attached = setting == Setting.HEADER || setting == Setting.NO_HEADER;
        return flag(setting) + (value.isEmpty() ? "" : attached ? "=" : " ") + value;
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
            case FACTOR -> "--factor";
            case UNBALANCED -> "--unbalanced";
            case FREE -> "--free";
            case PARTIAL -> "--partial";
            case ASSIGNMENT -> "--assignment";
            case PLAIN_COSTS -> "--plain-costs";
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
            case COLUMNS -> "--columns";
            case WEIGHT_COLUMN -> "--weight-column";
            case LABEL_COLUMNS -> "--label-columns";
            case SPLIT_BY -> "--split-by";
            case HEADER -> "--header";
            case NO_HEADER -> "--no-header";
            case DELIMITER -> "--delimiter";
            case DECIMAL -> "--decimal";
            case ENCODING -> "--encoding";
            case GRID -> "--grid";
            case STACK -> "--stack";
            case INVERT -> "--invert";
            case WEIGHTS -> "--weights";
        };
    }
}
