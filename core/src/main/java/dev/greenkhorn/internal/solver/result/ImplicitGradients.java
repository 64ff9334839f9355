package dev.greenkhorn.internal.solver.result;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.Conditionals;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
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
 * the potentials, which they approach as η falls. {@link ReducedHessian} finds their change.
 */
public final class ImplicitGradients {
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
        int k = prepared.instance().pivot();
        int l = 1 - k;
        double[] change = fit(l, fit(k, potentials[l]));
        Arrays.setAll(change, j -> (1 + slack(l)) * (change[j] - potentials[l][j]));
        new ReducedHessian(figures, work, engines, tolerance).solve(change);
        Arrays.setAll(change, j -> change[j] + potentials[l][j]);
        multipliers = new double[2][];
        multipliers[k] = fit(k, change);
        // The residual says little about a light point, so each of those equations is solved once more.
        multipliers[l] = fit(l, multipliers[k]);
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
        return ReducedHessian.mean(slices.weighted(levels), cost, k, minusOne);
    }
}
