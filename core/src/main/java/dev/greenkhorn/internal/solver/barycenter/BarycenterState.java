package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.BarycenterMatrix;
import dev.greenkhorn.internal.solver.CostError;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;
import dev.greenkhorn.internal.solver.concave.WholeStep;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The state of a barycenter on a fixed support. Each measure has a plan with the support, exp(−C/η + u_k ⊕ g_k), whose
 * rows are the measure's points. With the slack s = η/ρ, which is 0 if the barycenter q is balanced, plan k's marginal
 * on the support is drawn to q·exp(−s·g_k), and at each point Σ w_k·exp(−s·g_k) = 1. At s = 0 that reads Σ w_k·g_k = 0.
 * See Benamou and others, "Iterative Bregman Projections for Regularized Transportation Problems", 2015, and Chizat and
 * others, "Scaling Algorithms for Unbalanced Optimal Transport Problems", 2018.
 *
 * <p>A debiased barycenter has Σ w_k·g_k = log(d/√mass) instead. The support's plan with itself, d·K·d, must then have
 * the barycenter as its marginal too. See Janati, Cuturi and Gramfort, "Debiased Sinkhorn Barycenters", 2020.
 */
final class BarycenterState extends SolveState {
    /** A value of s·g_k at which exp(−s·g_k) is 0. */
    private static final double NO_SHARE = 800;

    /** Its centre, marginal 0, is the support, with equal weights. Every measure has the same penalty. */
    final Instance star;
    final double[] coefficients;
    /** The number of points in the support. */
    final int size;
    /** Every g_k, end to end. */
    final double[] potentials;

    /** What the last round found: log q, the logarithm of each plan's mass, and that of their mean. */
    final double[] logBarycenter;
    final double[] logPlanMasses;
    double logUnit;
    /** Over that mean, each plan's marginal on the support and its target; and the logarithm of their ratio. */
    final double[] marginals;
    final double[] targets;
    final double[] gaps;
    /** If debiased, the move of log d that the support's plan with itself asks for. */
    final double[] debiasing;

    private final List<MeasurePair> measures;
    private final List<Engine> engines;
    private final List<Iterate> iterates;
    private final double logWeight;
    /** The potentials at points that their measure cannot reach, which only an unbalanced barycenter has. */
    private final BitSet unreached = new BitSet();
    /** The error of the last round, if that was in double precision at the present potentials, or else NaN. */
    private double exactError = Double.NaN;
    /** Each plan's cost as its engine has it, if that has been found since the last round. */
    private double @Nullable [] reducedCosts;

    /** Takes an engine and an iterate for each measure, and if debiased one more for the support with itself. */
    BarycenterState(Instance star, double[] coefficients, List<MeasurePair> measures, List<Engine> engines,
            List<Iterate> iterates, SolveSettings settings) {
        super(engines, iterates, settings,
                measures.get(0).instance().cost().sparse().isPresent() ? 0 : Double.POSITIVE_INFINITY);
        this.star = star;
        this.coefficients = coefficients;
        this.measures = measures;
        this.engines = engines;
        this.iterates = iterates;
        size = star.shape()[0];
        logWeight = star.logWeights(0)[0];
        potentials = new double[Math.multiplyExact(coefficients.length, size)];
        marginals = new double[potentials.length];
        targets = new double[potentials.length];
        gaps = new double[potentials.length];
        logBarycenter = new double[size];
        logPlanMasses = new double[coefficients.length];
        debiasing = new double[size];
        for (int k = 0; k < coefficients.length && !star.isBalanced(); k++) {
            BitSet reached = BarycenterMatrix.reached(measures.get(k).instance().cost());
            for (int j = reached.nextClearBit(0); j < size; j = reached.nextClearBit(j + 1)) {
                unreached.set(k * size + j);
            }
        }
    }

    boolean isDebiased() {
        return engines.size() > coefficients.length;
    }

    double slack() {
        return star.slack(1, eta());
    }

    /** The share of a full projection that a step takes. */
    double damping() {
        return 1 / (1 + slack());
    }

    /** u_k, from the last round. */
    double[] rows(int k) {
        double[] rows = iterates.get(k).potentials[0].clone();
        Vectors.add(rows, 1, star.logWeights(k + 1));
        return rows;
    }

    @Override
    protected void scalePotentials(double factor) {
        Arrays.setAll(potentials, e -> factor * potentials[e]);
    }

    @Override
    public void moved() {
        super.moved();
        exactError = Double.NaN;
    }

    /** Takes a round, and counts it as a step. */
    void step() {
        measured(round());
        countStep();
        new WholeStep(this, 0, Optional::empty).report();
    }

    @Override
    protected double measureExactly() {
        return Double.isNaN(exactError) ? round() : exactError;
    }

    /** The plans' errors, weighed by their costs. An unbalanced plan drops a point whose cost is far above ρ. */
    @Override
    protected CostError costError() {
        if (!star.isBalanced()) {
            return CostError.NONE;
        }
        double total = 0;
        double fromMarginals = 0;
        double fromRounding = 0;
        for (int k = 0; k < coefficients.length; k++) {
            MeasurePair pair = measures.get(k);
            int at = k * size;
            CostError error = CostError.of(pair.geometry(), pair.instance(), iterates.get(k), reducedCosts()[k],
                    (side, j) -> side == 0 ? 1 : targets[at + j] * Math.exp(logUnit - logWeight), false);
            double weight = coefficients[k] * Math.max(Math.abs(cost(k)), eta() * star.mass());
            total += weight;
            fromMarginals += weight * error.fromMarginals();
            fromRounding += weight * error.fromRounding();
        }
        return new CostError(fromMarginals / total, fromRounding / total);
    }

    /** Fits each plan to its measure, and returns how far their other marginals are from their targets. */
    private double round() {
        double slack = slack();
        reducedCosts = null;
        unreached.stream().forEach(e -> potentials[e] = NO_SHARE / slack);
        if (!isDebiased()) {
            double[] shifts = new double[size];
            PowerMeans.ofEachPoint(coefficients, potentials, -slack, shifts);
            for (int at = 0; at < potentials.length; at += size) {
                for (int j = 0; j < size; j++) {
                    potentials[at + j] -= shifts[j];
                }
            }
        }
        logUnit = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < coefficients.length; k++) {
            fit(k);
            logUnit = Logarithms.add(logUnit, Math.log(coefficients[k]) + logPlanMasses[k]);
        }
        countPasses(star.isBalanced() ? 1 : 2);
        PowerMeans.ofEachPoint(coefficients, gaps, slack * damping(), logBarycenter);
        double error = isDebiased() ? debias() : 0;
        double[] barycenter = Arrays.stream(logBarycenter).map(x -> Math.exp(x - logUnit)).toArray();
        for (int k = 0; k < coefficients.length; k++) {
            double[] logRatios = iterates.get(k).logRatios[1];
            double sum = 0;
            for (int j = 0, e = k * size; j < size; j++, e++) {
                double logTarget = logBarycenter[j] - slack * potentials[e];
                gaps[e] = unreached.get(e) ? 0 : logRatios[j] + logWeight - logTarget;
                marginals[e] = Math.exp(logRatios[j] + logWeight - logUnit);
                targets[e] = slack == 0 ? barycenter[j] : Math.exp(logTarget - logUnit);
                sum += Math.abs(marginals[e] - targets[e]);
            }
            error = Math.max(error, sum);
        }
        // The barycenter's own mass is the error's unit, since it may be far below that of the plans.
        error *= Math.exp(Math.min(logUnit - logMass(), Iterate.SCORE_CEILING));
        exactError = isSingle() ? Double.NaN : error;
        return error;
    }

    /** Draws plan k to its measure. It leaves in the gaps what the barycenter is the mean of. */
    private void fit(int k) {
        Iterate iterate = iterates.get(k);
        Engine engine = engines.get(k);
        Arrays.setAll(iterate.potentials[1], j -> unreached.get(k * size + j) ? 0
                : potentials[k * size + j] - logWeight);
        if (star.isBalanced()) {
            engine.balance(iterate, 0);
            logPlanMasses[k] = Math.log(star.mass());
        } else {
            double slack = slack();
            double[] logWeights = star.logWeights(k + 1);
            double[] own = iterate.potentials[0];
            engine.recompute(iterate, 0, Tuples.range(own.length), own.length);
            // The entropy is the plan's own, so the weights are damped along with the potentials.
            Arrays.setAll(own, i -> (own[i] + logWeights[i] - iterate.logRatios[0][i]) / (1 + slack) - logWeights[i]);
            engine.recompute(iterate, 1, Tuples.range(size), size);
            logPlanMasses[k] = PowerMeans.logTotal(own.length, i -> logWeights[i] - slack * (own[i] + logWeights[i]));
        }
        boolean debiased = isDebiased();
        for (int j = 0, e = k * size; j < size; j++, e++) {
            checkLogRatio(engine, iterate.logRatios[1][j]);
            gaps[e] = iterate.logRatios[1][j] + logWeight - (debiased ? 0 : potentials[e]);
        }
    }

    /** Measures the support's plan with itself, and returns its distance from the barycenter. */
    private double debias() {
        Iterate self = iterates.get(coefficients.length);
        PowerMeans.ofEachPoint(coefficients, potentials, 0, self.potentials[1]);
        // The mass is kept out of the potentials, which ε-scaling multiplies at each stage.
        Arrays.setAll(self.potentials[0], j -> self.potentials[1][j] + logUnit / 2 - logWeight);
        System.arraycopy(self.potentials[0], 0, self.potentials[1], 0, size);
        engines.get(coefficients.length).recompute(self, 0, Tuples.range(size), size);
        double error = 0;
        for (int j = 0; j < size; j++) {
            double logMarginal = self.logRatios[0][j] + logWeight;
            error += Math.abs(Math.exp(logMarginal - logUnit) - Math.exp(logBarycenter[j] - logUnit));
            debiasing[j] = (logBarycenter[j] - logMarginal) / 2;
        }
        return error;
    }

    /** The logarithm of the last round's barycenter's total. */
    double logMass() {
        return star.isBalanced() ? logUnit : PowerMeans.logTotal(size, j -> logBarycenter[j]);
    }

    /** The plans of the last round. */
    SupportPlans plans() {
        List<Iterate> own = iterates.subList(0, coefficients.length);
        return new SupportPlans(IntStream.range(0, own.size())
                .mapToObj(k -> measures.get(k).plainPotentials(own.get(k).potentials[0], eta()))
                .toArray(double[][]::new),
                own.stream().map(iterate -> iterate.logRatios[1]).toArray(double[][]::new));
    }

    /** Σ w_k·⟨C,π_k⟩ of the last round, which takes a pass. */
    double cost() {
        return IntStream.range(0, coefficients.length).mapToDouble(k -> coefficients[k] * cost(k)).sum();
    }

    private double cost(int k) {
        return reducedCosts()[k] + measures.get(k).offset();
    }

    private double[] reducedCosts() {
        if (reducedCosts == null) {
            countPasses(1);
            reducedCosts = IntStream.range(0, coefficients.length)
                    .mapToDouble(k -> engines.get(k).evaluate(iterates.get(k))).toArray();
        }
        return reducedCosts;
    }
}
