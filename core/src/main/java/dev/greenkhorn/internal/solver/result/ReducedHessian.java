package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.Conditionals;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.Blocks;
import dev.greenkhorn.internal.solver.accelerated.ListedPlan;
import dev.greenkhorn.internal.solver.accelerated.SchurFactor;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import dev.greenkhorn.internal.solver.concave.ConjugateGradients;
import java.util.Arrays;
import java.util.concurrent.CancellationException;

/**
 * Minus the dual's Hessian at a finished solve of two marginals, with the pivot's potentials eliminated, for the plan
 * scaled to mass 1. A product sums the whole plan, and the preconditioner is that of the Newton steps.
 *
 * <p>Constants are an eigenvector, whose eigenvalue is 0 if both marginals are fixed. So that part is solved apart, and
 * conjugate gradients work on the vectors of mean 0.
 */
final class ReducedHessian implements ConjugateGradients.Matrix {
    private static final int MOST_ITERATIONS = 10_000;
    /** Rounding keeps the residual from falling much below this, or below the last digit of a potential. */
    private static final double LEAST_TOLERANCE = 1e-12;
    /** A residual that is computed afresh may pass the tolerance by this much, for the rounding of its sums. */
    private static final double DRIFT = 1e-7;
    /** The share of the tolerance that a ridge adds, since a plan in unconnected parts has a singular Hessian. */
    private static final double RIDGE = 1e-3;
    /** The entries that are too light to list hold about this share of the tolerance. */
    private static final double NEGLIGIBLE = 1e-3;

    private final Instance instance;
    private final double eta;
    private final int pivot;
    private final double pivotSlack;
    private final double slack;
    private final double tolerance;
    private final Conditionals slices;
    private final Blocks blocks;
    /** The plan's marginal over the unknowns. */
    private final double[] masses;
    private final SchurFactor factor;

    ReducedHessian(Figures figures, QueryWork work, QueryEngines engines, double tolerance) {
        this.tolerance = Arrays.stream(figures.outcome().potentials()).flatMapToDouble(Arrays::stream).map(Math::ulp)
                .reduce(Math.max(LEAST_TOLERANCE, tolerance), Math::max);
        instance = figures.prepared().instance();
        eta = figures.prepared().eta();
        pivot = instance.pivot();
        pivotSlack = instance.slack(pivot, eta);
        slack = instance.slack(1 - pivot, eta);
        slices = new Conditionals(work.instance(), figures.outcome().potentials(), eta, engines);
        blocks = new Blocks(engines.threads());
        masses = new double[instance.shape()[1 - pivot]];
        Arrays.setAll(masses, j -> figures.massAt(1 - pivot, j));
        double total = Math.max(Double.MIN_NORMAL, Arrays.stream(masses).sum());
        Arrays.setAll(masses, j -> masses[j] / total);
        double[][] logScales = Tuples.copy(figures.outcome().potentials());
        for (int k = 0; k < 2; k++) {
            for (int i = 0; i < logScales[k].length; i++) {
                logScales[k][i] += instance.logWeights(k)[i] - (k == 0 ? Math.log(total) : 0);
            }
        }
        factor = factorOfHeaviest(logScales, engines);
    }

    /** The mass that the list misses goes to the diagonal. */
    private SchurFactor factorOfHeaviest(double[][] logScales, QueryEngines engines) {
        double logFloor = Math.log(NEGLIGIBLE * tolerance / masses.length);
        ShortList list = ShortList.scan(instance, logScales, eta, logFloor, engines.scan(instance.cost()));
        ListedPlan plan = new ListedPlan(list, pivot, logScales, eta, logFloor,
                new int[] {0, pivot * masses.length, masses.length}, engines.threads());
        double[] diagonal = new double[masses.length];
        plan.addMasses(diagonal);
        Arrays.setAll(diagonal,
                j -> Math.max(Double.MIN_NORMAL, masses[j] - diagonal[j]) + (slack + tolerance) * masses[j]);
        return plan.factor(diagonal, pivotSlack);
    }

    /** At each point of marginal k, the mean of a function of its partner, or 0 if it has none. */
    static double[] mean(Conditionals slices, Cost cost, int k, double[] function) {
        return Arrays.stream(slices.means(cost, k, 1 - k, new double[][] {function}))
                .mapToDouble(means -> means.length == 0 ? 0 : means[0]).toArray();
    }

    /** Multiplies a vector by the masses and divides it by the matrix, in place. */
    void solve(double[] vector) {
        double mean = blocks.dot(masses, vector);
        Arrays.setAll(vector, j -> masses[j] * (vector[j] - mean));
        double share = tolerance / Math.max(tolerance, blocks.sumOfSizes(vector));
        Thread caller = Thread.currentThread();
        double[] given = vector.clone();
        if (!ConjugateGradients.solve(this, vector, share, MOST_ITERATIONS, blocks, caller::isInterrupted)
                || !solves(vector, given)) {
            throw caller.isInterrupted() ? new CancellationException("the thread was interrupted")
                    : new InvalidProblemException(ErrorCode.OUT_OF_RANGE, "the linear system for the gradient of the"
                    + " transport cost did not converge at eta " + eta + "; raise eta or the tolerance, choose eta 0,"
                    + " or differentiate the KL objective");
        }
        double eigenvalue = slack + pivotSlack / (1 + pivotSlack);
        Arrays.setAll(vector, j -> vector[j] + (eigenvalue > 0 ? mean / eigenvalue : 0));
    }

    /** Conjugate gradients only update their residual, which may drift from the true one. */
    private boolean solves(double[] solution, double[] given) {
        double[] residual = new double[given.length];
        multiply(solution, residual);
        blocks.add(residual, -1, given);
        return blocks.sumOfSizes(residual) <= 2 * tolerance + DRIFT;
    }

    @Override
    public void multiply(double[] vector, double[] product) {
        double[] back = mean(slices, instance.cost(), 1 - pivot, mean(slices, instance.cost(), pivot, vector));
        Arrays.setAll(product, j -> (1 + slack + RIDGE * tolerance) * vector[j] - back[j] / (1 + pivotSlack));
        double mean = blocks.dot(masses, product);
        Arrays.setAll(product, j -> masses[j] * (product[j] - mean));
    }

    @Override
    public void precondition(double[] vector) {
        factor.solve(vector);
        double mean = blocks.dot(masses, vector);
        Arrays.setAll(vector, j -> vector[j] - mean);
    }
}
