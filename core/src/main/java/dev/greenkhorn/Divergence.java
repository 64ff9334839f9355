package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.MarginalTotals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The Sinkhorn divergence S(a, b) = OT(a, b) − OT(a, a)/2 − OT(b, b)/2, where OT is {@link Solution#klObjective()} at
 * one η. An unbalanced problem adds η/2 times the squared difference of the totals. Immutable.
 *
 * <p>Each term is taken from its dual, whose error is of second order in the marginal error, so that the difference
 * keeps its digits. The products of the totals cancel their squared difference exactly, so neither is computed.
 *
 * <p>At η = 0 a measure costs nothing against itself, so S(a, b) is the plain transport cost.
 *
 * <p>A square cost matrix may take the place of points. Its rows and its columns must stand for the same bins, in the
 * same order, since it also gives the cost within each measure.
 */
public final class Divergence implements Result {
    private final Solution cross;
    private final List<Solution> selves;
    private final List<String> labels;

    Divergence(Solution cross, List<Solution> selves, List<String> labels) {
        this.labels = labels;
        this.cross = cross;
        this.selves = selves;
    }

    static Divergence solve(Problem problem, Run run) {
        return solve(problem, run, Greenkhorn::solve);
    }

    /** The same, with another way to run the first solve. */
    static Divergence solve(Problem problem, Run run, BiFunction<Problem, Run, Solution> first) {
        Options options = run.options();
        Job.DIVERGENCE.check(problem, options, options.warmStart().isPresent());
        Solution cross = first.apply(problem, run);
        double[][] weights = MarginalTotals.weights(problem, problem.labels());
        return new Divergence(cross, IntStream.range(0, 2).mapToObj(k -> {
            Measure given = problem.marginals().get(k);
            Measure measure = problem.tensor().isPresent() ? Measure.ofWeights(weights[k])
                    : Measure.of(given.points(), weights[k]);
            Supplier<Problem> self = () -> againstItself(problem, measure.named(given.label(k)))
                    .withEta(cross.prepared().eta()).withUnbalanced(problem.penalty(0));
            return cross.isMeasured() ? Greenkhorn.solve(self.get(), run.next(options))
                    : new Solution(self, cross.eta(), run.next(options), cross.ending());
        }).toList(), problem.labels());
    }

    private static Problem againstItself(Problem problem, Measure measure) {
        return problem.tensor().map(cost -> Problem.of(cost, measure, measure)).orElseGet(
                () -> Problem.of(measure, measure).withPointCost(problem.pointCost()).withGraph(problem.graph()));
    }

    /** {@return S(a, b) = OT(a, b) − OT(a, a)/2 − OT(b, b)/2} It is +∞ unless each solve was measured. */
    public double value() {
        if (!solutions().stream().allMatch(Solution::isMeasured)) {
            return Double.POSITIVE_INFINITY;
        }
        return cross.varyingDual() - (selves.get(0).varyingDual() + selves.get(1).varyingDual()) / 2;
    }

    /** {@return whether all three solves converged} */
    @Override
    public boolean converged() {
        return solutions().stream().allMatch(Solution::converged);
    }

    @Override
    public List<Decision> decisions() {
        List<Decision> all = new ArrayList<>(cross.decisions());
        long steps = cross.iterations();
        double seconds = cross.seconds();
        for (int k = 0; k < selves.size(); k++) {
            for (Decision made : selves.get(k).decisions()) {
                all.add(new Decision(made.topic(), made.choice(), "for " + labels.get(k) + " against itself, "
                        + made.reason(), steps + made.step(), seconds + made.seconds()));
            }
            steps += selves.get(k).iterations();
            seconds += selves.get(k).seconds();
        }
        return List.copyOf(all);
    }

    /** {@return the total of the three solves' {@link Solution#timedTraffic()}, or empty if none used a device} */
    @Override
    public Optional<TimedTraffic> timedTraffic() {
        return solutions().stream().flatMap(solution -> solution.timedTraffic().stream()).reduce(TimedTraffic::plus);
    }

    /** {@return the solves of a against b, a against itself, and b against itself} */
    public List<Solution> solutions() {
        return List.of(cross, selves.get(0), selves.get(1));
    }

    /**
     * Computes ∂S/∂a or ∂S/∂b, under the conventions of {@link Solution#weightGradient}.
     *
     * @param side 0 for a, and 1 for b
     * @return one derivative for each point
     * @throws IndexOutOfBoundsException if the side is neither 0 nor 1
     * @throws InvalidProblemException at η = 0, if a cost matrix has a negative entry or is not 0 on its diagonal
     */
    public double[] weightGradient(int side) {
        Job.DIVERGENCE_GRADIENT.check(cross.prepared().problem());
        double[] gradient = cross.rawWeightGradient(side);
        // At η = 0, OT(a, a) is 0 for every a. Its potentials would say otherwise at a point without weight.
        if (cross.eta() > 0) {
            double[] first = selves.get(side).rawWeightGradient(0);
            double[] second = selves.get(side).rawWeightGradient(1);
            Arrays.setAll(gradient, j -> gradient[j] - (first[j] + second[j]) / 2);
        }
        return Gradients.constrained(cross.prepared().problem(), side, gradient);
    }

    /**
     * Computes ∂S/∂x for the points x of one side.
     *
     * @param side 0 for a, and 1 for b
     * @return the gradient at each point, one in each row
     * @throws IndexOutOfBoundsException if the side is neither 0 nor 1
     * @throws InvalidProblemException if the cost is a matrix
     */
    public double[][] pointGradient(int side) {
        return lessMean(cross.pointGradient(side), selves.get(side).pointGradient(0),
                selves.get(side).pointGradient(1));
    }

    /**
     * Computes ∂S/∂C for a cost matrix, which serves all three solves. It is their plans, combined as in S.
     *
     * @return one derivative for each entry
     * @throws InvalidProblemException if the cost is from points
     */
    public double[][] costGradient() {
        if (cross.prepared().problem().tensor().isEmpty()) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED,
                    "a divergence between points has three cost matrices; take its gradient in the points");
        }
        return lessMean(cross.plan().coupling(0, 1), selves.get(0).plan().coupling(0, 1),
                selves.get(1).plan().coupling(0, 1));
    }

    private static double[][] lessMean(double[][] gradient, double[][] first, double[][] second) {
        for (int j = 0; j < gradient.length; j++) {
            for (int d = 0; d < gradient[j].length; d++) {
                gradient[j][d] -= (first[j][d] + second[j][d]) / 2;
            }
        }
        return gradient;
    }

    @Override
    public Stop stop() {
        return solutions().stream().map(Solution::stop).max(Comparator.naturalOrder()).orElseThrow();
    }

    @Override
    public double marginalError() {
        return solutions().stream().mapToDouble(Solution::marginalError).max().orElseThrow();
    }

    @Override
    public double eta() {
        return cross.eta();
    }

    @Override
    public double etaReached() {
        return solutions().stream().mapToDouble(Solution::etaReached).max().orElseThrow();
    }

    @Override
    public long iterations() {
        return solutions().stream().mapToLong(Solution::iterations).sum();
    }

    @Override
    public double passes() {
        return solutions().stream().mapToDouble(Solution::passes).sum();
    }

    @Override
    public double seconds() {
        return solutions().stream().mapToDouble(Solution::seconds).sum();
    }

    @Override
    public String engine() {
        return cross.engine();
    }

    @Override
    public List<Message> messages() {
        return solutions().stream().flatMap(solution -> solution.messages().stream()).distinct().toList();
    }

    @Override
    public String toString() {
        return "Divergence[" + value() + ", converged=" + converged() + ", eta=" + cross.eta() + "]";
    }
}
