package dev.greenkhorn.cli;

import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** The result for a reader. It is ASCII, so that it shows under any locale. */
final class Summary {
    private static final int LABEL_WIDTH = 16;

    private Summary() {}

    static void print(List<String> readings, Problem problem, Options options, Solution solution, PrintWriter out) {
        readings.forEach(reading -> out.println(line("read", reading)));
        if (problem.tensor().isEmpty()) {
            out.println(line("cost", Choices.word(problem.metric())
                    + (problem.marginals().size() > 2 ? "; graph: " + problem.graph() : "")));
        }
        out.println(line("eta", figure(solution.eta(), 6)
                + (problem.eta().isEmpty() ? " (the default, from the cost's scale; --eta sets it)" : "")));
        out.println(line("engine", solution.engine()));
        for (String note : solution.notes()) {
            // That a small problem stays on the CPU is no news.
            if (!note.contains("too small")) {
                out.println(line("", note));
            }
        }
        out.println(line(solution.converged() ? "converged" : "NOT CONVERGED", "marginal error "
                + figure(solution.marginalError(), 2) + " after " + solution.iterations() + " steps ("
                + figure(solution.passes(), 4) + " passes, " + figure(solution.seconds(), 2) + " s, method "
                + Choices.word(options.method()) + ")"));
        out.println(line("transport cost", figure(solution.transportCost(), 7)));
        out.println(line("objective", figure(solution.objective(), 7)));
        out.println(line("KL objective", figure(solution.klObjective(), 7)));
        out.println(line("mass", figure(solution.mass(), 6)));
    }

    static String line(String label, String text) {
        return label + " ".repeat(Math.max(1, LABEL_WIDTH - label.length())) + text;
    }

    /** A number to this many significant digits, without trailing zeros. */
    static String figure(double value, int digits) {
        if (!Double.isFinite(value)) {
            return value < 0 ? "-inf" : "inf";
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        return exponent >= -4 && exponent < 10 ? rounded.toPlainString()
                : rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
    }
}
