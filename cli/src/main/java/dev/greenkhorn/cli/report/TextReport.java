package dev.greenkhorn.cli.report;

import dev.greenkhorn.Options;
import dev.greenkhorn.cli.option.EnumWords;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** The result for a reader. It is ASCII, so that it shows under any locale. */
public final class TextReport {
    private static final int LABEL_WIDTH = 16;

    private TextReport() {}

    /** What was read, and how the job went. */
    public static void print(List<String> readings, boolean defaultEta, Options options, RunSummary course,
            PrintWriter out) {
        readings.forEach(reading -> out.println(line("read", reading)));
        out.println(line("eta", figure(course.eta(), 6)
                + (defaultEta ? " (the default, from the cost's scale; --eta sets it)" : "")));
        out.println(line("engine", course.engine()));
        for (String note : course.notes()) {
            // That a small problem stays on the CPU is no news.
            if (!note.contains("too small")) {
                out.println(line("", note));
            }
        }
        out.println(line(course.converged() ? "converged" : "NOT CONVERGED", "marginal error "
                + figure(course.error(), 2) + " after " + course.iterations() + " steps ("
                + figure(course.passes(), 4) + " passes, " + figure(course.seconds(), 2) + " s, method "
                + EnumWords.word(options.method()) + ")"));
    }

    public static String line(String label, String text) {
        return label + " ".repeat(Math.max(1, LABEL_WIDTH - label.length())) + text;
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
