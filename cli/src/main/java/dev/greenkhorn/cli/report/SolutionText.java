package dev.greenkhorn.cli.report;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Method;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.PlanReport;
import dev.greenkhorn.internal.formats.output.SolutionReport;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;

/** A solution for a reader. */
public final class SolutionText {
    private SolutionText() {}

    /** Says what plan.csv leaves out, given its entries. */
    public static String leftOut(PlanReport report, Optional<List<Plan.Entry>> listed, Extras extras) {
        if (!report.isMeasured() || extras.leftOut().contains("plan.csv")) {
            return "";
        } else if (!report.hasPlan()) {
            return " (the plan overflows, so nothing was read off it)";
        }
        return listed.map(entries -> " (plan.csv has the largest " + entries.size() + " entries; mass left out "
                        + TextReport.figure(report.plan().massOutside(entries), 3) + " of "
                        + TextReport.figure(report.mass(), 6) + ")")
                .orElse(" (no plan.csv, which is far slower to find than the solve; --top COUNT asks for it)");
    }

    public static void summarise(Problem problem, Solution solution, SolutionReport report, Method method,
            PrintWriter out) {
        if (problem.hasGraphCost()) {
            out.println(TextReport.line("cost", problem.pointCost()
                    + (problem.marginals().size() > 2 ? "; graph: " + problem.graph() : "")
                    + (problem.factors().isEmpty() ? "" : "; factors: " + problem.factors().size())));
        }
        if (!solution.isMeasured()) {
            return;
        }
        out.println(TextReport.line("transport cost", TextReport.figure(solution.transportCost(), 7)));
        out.println(TextReport.line("objective", TextReport.figure(solution.objective(), 7)));
        out.println(TextReport.line("KL objective", TextReport.figure(solution.klObjective(), 7)));
        out.println(TextReport.line("mass", TextReport.figure(solution.mass(), 6)));
        if (method != Method.AUTO) {
            summarise(report.guarantee(), out);
        }
        report.rounded().ifPresent(plan -> out.println(TextReport.line("without entropy", "the optimum is between "
                + TextReport.figure(plan.lowerBound(), 7) + " and " + TextReport.figure(plan.upperBound(), 7))));
    }

    public static void summarise(GromovSolution solution, PrintWriter out) {
        GromovProblem problem = solution.problem();
        if (solution.converged()) {
            out.println(TextReport.line("", "this is a local optimum: one more step would not move the plan; "
                    + (problem.restarts() == 0 ? "--restarts tries other starts"
                    : "it is the best of " + (problem.restarts() + 1L) + " starts")));
        }
        if (problem.matrices().isEmpty()) {
            out.println(TextReport.line("cost", problem.pointCosts().get(0) + ", within each space"));
        }
        if (!solution.isMeasured()) {
            return;
        }
        out.println(TextReport.line("gromov cost", TextReport.figure(solution.gromovCost(), 7)));
        solution.transportCost().ifPresent(cost -> out.println(TextReport.line("transport cost",
                TextReport.figure(cost, 7) + " (alpha " + TextReport.figure(problem.alpha(), 6) + ")")));
        out.println(TextReport.line("objective", TextReport.figure(solution.objective(), 7)));
        out.println(TextReport.line("mass", TextReport.figure(solution.mass(), 6)));
    }

    private static void summarise(Guarantee guarantee, PrintWriter out) {
        guarantee.rates().forEach(rate -> out.println(TextReport.line("proven rate", "1 - exp("
                + TextReport.figure(rate.logGap(), 4) + ") a " + (rate.steps() == 1 ? "step" : "cycle") + ", by ("
                + rate.equation() + ")")));
        guarantee.stepBounds().forEach(bound -> out.println(
                TextReport.line("proven steps", "at most " + TextReport.figure(bound.steps(), 10) + ", by ("
                        + bound.equation() + ")")));
        if (guarantee.rates().isEmpty()) {
            guarantee.unmet().forEach(reason -> out.println(TextReport.line("no bound", reason)));
        }
    }
}
