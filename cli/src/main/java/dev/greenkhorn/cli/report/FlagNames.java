package dev.greenkhorn.cli.report;

import dev.greenkhorn.internal.problem.Setting;
import java.io.PrintWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the Java calls that the library's messages name as the flags that do the same. */
public final class FlagNames {
    private FlagNames() {}

    /** Turns {@code Problem.normalized()} into {@code --normalize}, and {@code Options.withBatch(1)} into its flag. */
    public static String reword(String message) {
        String reworded = message;
        for (Setting setting : Setting.values()) {
            reworded = Pattern.compile(Pattern.quote(setting.method()) + "\\(([^()]*)\\)").matcher(reworded)
                    .replaceAll(call -> Matcher.quoteReplacement((flag(setting) + " " + call.group(1)).strip()));
        }
        return reworded;
    }

    /** A writer that rewords each line that is printed to it. */
    public static PrintWriter rewording(PrintWriter err) {
        return new PrintWriter(err, true) {
            @Override
            public void println(String line) {
                super.println(reword(line));
            }
        };
    }

    private static String flag(Setting setting) {
        return switch (setting) {
            case NORMALIZED -> "--normalize";
            case GRAPH -> "--graph";
            case UNBALANCED -> "--unbalanced";
            case FREE -> "--free";
            case PARTIAL -> "--partial";
            case SUPPORT -> "--support";
            case FREE_SUPPORT -> "--free-support";
            case METHOD -> "--method";
            case TOLERANCE -> "--tolerance";
            case BATCH -> "--batch";
            case ALLOW_LARGE -> "--allow-large";
            case SPARK_MASTER -> "--master";
        };
    }
}
