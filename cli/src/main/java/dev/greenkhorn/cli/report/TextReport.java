package dev.greenkhorn.cli.report;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.formats.output.RunSummary;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The result for a reader. It is ASCII, so that it shows under any locale. */
public final class TextReport {
    private static final int LABEL_WIDTH = 16;

    private TextReport() {}

    /** What was read, and how the job went. */
    public static void print(List<String> readings, boolean defaultEta, Options options, RunSummary summary,
            PrintWriter out) {
        print(readings, defaultEta ? Optional.of("from the cost's scale") : Optional.empty(), options, summary, out);
    }

    /** The same, where {@code defaultEta} says how η was chosen, unless the user set it. */
    public static void print(List<String> readings, Optional<String> defaultEta, Options options, RunSummary summary,
            PrintWriter out) {
        readings.forEach(reading -> out.println(line("read", reading)));
        out.println(line("eta", figure(summary.eta(), 6)
                + defaultEta.map(source -> " (the default, " + source + "; --eta sets it)").orElse("")));
        out.println(line("engine", summary.engine()));
        for (String note : summary.notes()) {
            // It is normal for a small problem to stay on the CPU, so that note is left out.
            if (!note.contains("too small")) {
                out.println(line("", note));
            }
        }
        out.println(line(summary.converged() ? "converged" : "NOT CONVERGED", "marginal error "
                + figure(summary.error(), 2) + " after " + summary.iterations() + " steps ("
                + figure(summary.passes(), 4) + " passes, " + figure(summary.seconds(), 2) + " s, method "
                + word(options.method()) + ")"));
        if (summary.etaReached() > summary.eta()) {
            out.println(line("", "the eta schedule had come down to " + figure(summary.etaReached(), 3)
                    + "; the figures are those of a rough plan at eta " + figure(summary.eta(), 6)));
        }
    }

    /** A table of decisions, under a heading. */
    public static void explain(String heading, List<Decision> decisions, PrintWriter out) {
        int width = Math.max("choice".length(),
                decisions.stream().mapToInt(decision -> decision.choice().length()).max().orElse(0));
        String row = "%8s %9s  %-9s  %-" + width + "s  %s%n";
        out.printf(Locale.ROOT, "%n%s%n" + row, heading, "step", "seconds", "topic", "choice", "reason");
        for (Decision decision : decisions) {
            out.printf(Locale.ROOT, row, decision.step(), String.format(Locale.ROOT, "%.3f", decision.seconds()),
                    word(decision.topic()), decision.choice(), decision.reason());
        }
    }

    public static String line(String label, String text) {
        return label + " ".repeat(Math.max(1, LABEL_WIDTH - label.length())) + text;
    }

    /** A constant as the lower-case word that flags and reports use for it. */
    public static String word(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT);
    }

    /** A number to this many significant digits, without trailing zeros. */
    public static String figure(double value, int digits) {
        if (!Double.isFinite(value)) {
            return value < 0 ? "-inf" : "inf";
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        return exponent >= -4 && exponent < 10 ? rounded.toPlainString()
                : rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
    }
}
