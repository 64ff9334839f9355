package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/** The cost that every pair of a table of divergences has: one between points, or one matrix between bins. */
interface PairCost extends Serializable {
    /** The cost of a problem. */
    static PairCost of(Problem problem) {
        return problem.tensor().<PairCost>map(HistogramCost::new).orElseGet(() -> new OfPoints(problem.pointCost()));
    }

    /** Poses transport between two measures at this cost. */
    Problem between(Measure first, Measure second);

    /** Refuses a measure whose points this cost cannot take. */
    void check(Measure measure, String label);

    /** Whether a pair has the same value in both orders. */
    boolean isSymmetric();

    /** The kernel that all solves at this η share, if there is one. */
    Optional<SharedKernel> kernel(double eta);

    /** A cost that each pair computes from its own points. */
    record OfPoints(PointCost cost) implements PairCost {
        @Override
        public Problem between(Measure first, Measure second) {
            return Problem.of(first, second).withPointCost(cost);
        }

        @Override
        public void check(Measure measure, String label) {
            PreparedProblem.of(between(measure, measure).withEta(1), List.of(label, label), false);
        }

        @Override
        public boolean isSymmetric() {
            return true;
        }

        @Override
        public Optional<SharedKernel> kernel(double eta) {
            return Optional.empty();
        }
    }
}
