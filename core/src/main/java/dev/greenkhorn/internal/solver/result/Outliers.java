package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.Message;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.CostError;
import dev.greenkhorn.internal.solver.Outcome;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Names the points that are most of an entropic plan's cost because their own costs dwarf the rest. */
public final class Outliers {
    /** An outlier's cost is over this many times η, and this many times a typical cost. */
    private static final double DWARFS = 1e3;
    /** Outliers are named if they add between these shares of the cost. With more, other potentials cancel theirs. */
    private static final double LEAST_SHARE = 0.5;
    private static final double MOST_SHARE = 1.1;

    private Outliers() {}

    /** The note, if the outliers of one marginal dominate the cost. */
    public static Optional<Message> note(Figures figures) {
        Stop stop = figures.outcome.stop();
        return stop != Stop.CONVERGED && stop != Stop.STALLED ? Optional.empty()
                : IntStream.range(0, figures.prepared.support().length).mapToObj(k -> note(figures, k))
                        .flatMap(Optional::stream).findFirst();
    }

    private static Optional<Message> note(Figures figures, int k) {
        PreparedProblem prepared = figures.prepared;
        Outcome outcome = figures.outcome;
        double[] prices = CostError.prices(prepared.geometry(), k, outcome.potentials()[k], outcome.logRatios()[k],
                prepared.eta());
        if (Arrays.stream(prices).noneMatch(price -> price > DWARFS * prepared.eta())) {
            return Optional.empty();
        }
        double limit = DWARFS * Math.max(prepared.eta(), CostScale.of(prepared.geometry().plain()));
        int[] outliers = IntStream.range(0, prices.length).filter(j -> prices[j] > limit && figures.massAt(k, j) > 0)
                .toArray();
        double share = Arrays.stream(outliers).mapToDouble(j -> figures.massAt(k, j) * prices[j]).sum()
                / figures.transportCost();
        if (!(share > LEAST_SHARE && share < MOST_SHARE)) {
            return Optional.empty();
        }
        int worst = Arrays.stream(outliers).boxed()
                .max(Comparator.comparingDouble(j -> figures.massAt(k, j) * prices[j])).orElseThrow();
        boolean one = outliers.length == 1;
        return Optional.of(Message.of(Message.point(k, prepared.support()[k][worst]), " of ", prepared.labels().get(k),
                one ? " is an outlier that adds" : " and " + (outliers.length - 1) + " more are outliers that add",
                " about ", Math.min(100, Math.round(100 * share)), "% of the cost; check ", one ? "it" : "them",
                " for a code that stands for a missing value").asWarning());
    }
}
