package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.Conditionals;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.Blocks;
import dev.greenkhorn.internal.solver.concave.ConjugateGradients;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/**
 * The derivatives of T = ⟨C,π⟩ for two marginals at a positive η, by implicit differentiation. Safe to share.
 *
 * <p>The plan does not minimise T, so its own change counts. Write π_ij = a_i·b_j·exp(u_i + v_j − C_ij/η), with the
 * marginals r and c, and the slacks s = η/ρ. Differentiating the conditions r = a·exp(−s₀u) and c = b·exp(−s₁v) gives
 * one linear system in the dual's Hessian, for the <em>multipliers</em> λ and μ:
 *
 * <pre>
 * (1 + s₀)·λ_i = the mean of C_ij/η − μ_j over row i of π
 * (1 + s₁)·μ_j = the mean of C_ij/η − λ_i over column j of π
 * </pre>
 *
 * <p>Then ∂T/∂C_ij = π_ij·(1 + λ_i + μ_j − C_ij/η), and ∂T/∂a_i = η·(1 + s₀)·λ_i·r_i/a_i. The multipliers start from
 * the potentials, which they approach as η falls. With λ eliminated, conjugate gradients find the change in μ.
 */
public final class ImplicitGradients {
    private static final int MOST_ITERATIONS = 10_000;
    /** Rounding keeps the residual from falling much below this. */
    private static final double LEAST_TOLERANCE = 1e-12;
    /** The ridge, as a share of the tolerance. A plan that falls into unconnected parts has a singular Hessian. */
    private static final double RIDGE = 1e-3;

    private final Figures figures;
    private final PreparedProblem prepared;
    private final QueryWork work;
    private final QueryEngines engines;
    private final Cost cost;
    private final double[][] potentials;
    /** No latent grid can weigh an entry by its cost, so these visit the entries. */
    private final Conditionals exact;
    /** In an engine's indices and units, like the potentials. */
    private final double[][] multipliers;

    /** Solves the linear system, until its residual is this share of the plan's mass. */
    public ImplicitGradients(Figures figures, QueryWork work, QueryEngines engines, double tolerance) {
        work.requirePairScan("Solution.transportCostGradient", 0, 1);
        this.figures = figures;
        this.work = work;
        this.engines = engines;
        prepared = figures.prepared();
        cost = prepared.instance().cost();
        potentials = figures.outcome().potentials();
        exact = new Conditionals(work.exact(), potentials, prepared.eta(), engines.onHost());
        double[] change = fit(1, fit(0, potentials[1]));
        Arrays.setAll(change, j -> (1 + slack(1)) * (change[j] - potentials[1][j]));
        new ReducedHessian(Math.max(LEAST_TOLERANCE, tolerance)).solve(change);
        Arrays.setAll(change, j -> change[j] + potentials[1][j]);
        double[] first = fit(0, change);
        // The residual says little about a light point, so each column's equation is solved once more.
        multipliers = new double[][] {first, fit(1, first)};
    }

    /** ∂T/∂a for marginal k, under the conventions of {@code Solution.weightGradient}. */
    public double[] weights(int k) {
        int[] places = prepared.places()[k];
        double[] own = figures.potentials(work, engines).get(k);
        double[] gradient = new double[places.length];
        int[] missing = IntStream.range(0, places.length).filter(i -> places[i] < 0).toArray();
        double[] means = missing.length == 0 ? new double[0] : withoutWeight(k, missing);
        IntStream.range(0, missing.length).forEach(p -> gradient[missing[p]] = means[p]);
        for (int i = 0; i < places.length; i++) {
            if (places[i] >= 0 && figures.outcome().logRatios()[k][places[i]] > Double.NEGATIVE_INFINITY) {
                gradient[i] = (1 + slack(k)) * prepared.potential(multipliers, k, places[i]);
            }
            gradient[i] *= prepared.eta() * Math.exp(-slack(k) * own[i]);
        }
        return Gradients.constrained(prepared.problem(), k, gradient);
    }

    /** Σ ∂T/∂C·∂C/∂x at each point of marginal k. */
    public double[][] points(int k) {
        double[][] levels = {Arrays.stream(multipliers[0]).map(level -> level + 1).toArray(), multipliers[1]};
        return new Gradients(prepared, work, potentials, figures.outcome().logRatios(), engines.threads())
                .points(k, exact.weighted(levels));
    }

    /** Turns the plan, in the user's indices, into ∂T/∂C in place. An entry's own logarithm gives its cost. */
    public double[][] costs(double[][] plan) {
        double[][] levels = Tuples.copy(multipliers);
        for (int k = 0; k < 2; k++) {
            for (int i = 0; i < levels[k].length; i++) {
                levels[k][i] -= potentials[k][i] + prepared.instance().logWeights(k)[i];
            }
        }
        int[][] places = prepared.places();
        for (int i = 0; i < plan.length; i++) {
            for (int j = 0; j < plan[i].length; j++) {
                if (plan[i][j] > 0) {
                    plan[i][j] *= 1 + levels[0][places[0][i]] + levels[1][places[1][j]] + Math.log(plan[i][j]);
                }
            }
        }
        return plan;
    }

    private double slack(int k) {
        return prepared.instance().slack(k, prepared.eta());
    }

    /** The multipliers of marginal k that solve its equations, given the other's. */
    private double[] fit(int k, double[] others) {
        return Arrays.stream(meanExcess(exact, cost, k, others)).map(mean -> mean / (1 + slack(k))).toArray();
    }

    /** As {@link #meanExcess} in the user's units, for points of zero weight, which the solve never saw. */
    private double[] withoutWeight(int k, int[] missing) {
        int[][] points = prepared.support().clone();
        points[k] = missing;
        Instance instance = QueryWork.replacing(work.exact(), prepared.fullCost().restrictedTo(points), k);
        double[][] given = Tuples.zeros(instance.shape());
        Arrays.setAll(given[1 - k], j -> prepared.potential(potentials, 1 - k, j));
        double[] others = new double[points[1 - k].length];
        Arrays.setAll(others, j -> prepared.potential(multipliers, 1 - k, j));
        return meanExcess(new Conditionals(instance, given, prepared.eta(), engines.onHost()), instance.cost(), k,
                others);
    }

    /** At each point of marginal k, the mean of C/η less the partner's multiplier. */
    private static double[] meanExcess(Conditionals slices, Cost cost, int k, double[] others) {
        double[][] levels = Tuples.zeros(cost.shape());
        levels[1 - k] = others;
        double[] minusOne = new double[others.length];
        Arrays.fill(minusOne, -1);
        return mean(slices.weighted(levels), cost, k, minusOne);
    }

    /** At each point of marginal k, the mean of a function of its partner, or 0 if it has none. */
    private static double[] mean(Conditionals slices, Cost cost, int k, double[] function) {
        return Arrays.stream(slices.means(cost, k, 1 - k, new double[][] {function}))
                .mapToDouble(means -> means.length == 0 ? 0 : means[0]).toArray();
    }

    /**
     * The Hessian with λ eliminated, for a plan of mass 1. Constants are an eigenvector, whose eigenvalue is 0 if both
     * marginals are fixed. So that part is solved apart, and the matrix is given the eigenvalue 1 there.
     */
    private final class ReducedHessian implements ConjugateGradients.Matrix {
        private final Conditionals slices = new Conditionals(work.instance(), potentials, prepared.eta(), engines);
        private final Blocks blocks = new Blocks(engines.threads());
        private final double[] masses = new double[potentials[1].length];
        private final double tolerance;

        ReducedHessian(double tolerance) {
            this.tolerance = tolerance;
            double total = Math.max(Double.MIN_NORMAL, figures.mass());
            Arrays.setAll(masses, j -> figures.massAt(1, j) / total);
        }

        /** Turns the residuals of the columns' equations into the change in μ, in place. */
        void solve(double[] vector) {
            double mean = blocks.dot(masses, vector);
            Arrays.setAll(vector, j -> masses[j] * (vector[j] - mean));
            double share = tolerance / Math.max(tolerance, blocks.sumOfSizes(vector));
            if (!ConjugateGradients.solve(this, vector, share, MOST_ITERATIONS, blocks,
                    Thread.currentThread()::isInterrupted)) {
                throw Thread.currentThread().isInterrupted() ? new CancellationException("the thread was interrupted")
                        : new InvalidProblemException(ErrorCode.OUT_OF_RANGE, "the linear system for the gradient of"
                        + " the transport cost did not converge at eta " + prepared.eta() + "; raise eta or the"
                        + " tolerance, choose eta 0, or differentiate the KL objective");
            }
            double eigenvalue = slack(1) + slack(0) / (1 + slack(0));
            Arrays.setAll(vector, j -> vector[j] + (eigenvalue > 0 ? mean / eigenvalue : 0));
        }

        @Override
        public void multiply(double[] vector, double[] product) {
            double[] back = mean(slices, cost, 1, mean(slices, cost, 0, vector));
            double mean = blocks.dot(masses, vector);
            double diagonal = 1 + slack(1) + RIDGE * tolerance;
            Arrays.setAll(product, j -> masses[j] * (diagonal * vector[j] - back[j] / (1 + slack(0)) + mean));
        }

        @Override
        public void precondition(double[] vector) {
            Arrays.setAll(vector, j -> masses[j] > 0 ? vector[j] / masses[j] : 0);
        }
    }
}
