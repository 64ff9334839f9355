package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.BarycenterProblem.Kind;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** The rows of docs/from-pot.md. Each expected value is POT 0.8.2's, with stopThr=1e-14 and M = ot.dist(X, Y). */
class PotAgreementTest {
    private static final double[][] X = {{0, 0}, {1, 0.2}, {0.3, 0.9}};
    private static final double[][] Y = {{0.1, 0.4}, {0.8, 0.8}, {0.6, -0.1}, {1.2, 0.5}};
    private static final double[] A = {0.5, 0.2, 0.3};
    private static final double[] B = {0.1, 0.4, 0.3, 0.2};
    private static final double[] TWICE_B = {0.2, 0.8, 0.6, 0.4};
    private static final double ETA = 0.2;
    private static final double RHO = 0.7;
    private static final Problem PROBLEM = Problem.of(Measure.of(X, A), Measure.of(Y, B)).withEta(ETA);
    private static final Options TIGHT = Options.defaults().withDevice(Device.CPU).withTolerance(1e-12);
    /** From both ot.sinkhorn and ot.bregman.greenkhorn. */
    private static final double[] PLAN = {
        0.098887909147, 0.086073564601, 0.29766408573, 0.017374440521, 1.321127788e-05, 0.028065215468,
        0.0021712308408, 0.16975034241, 0.0010988795755, 0.28586121993, 0.00016468342848, 0.012875217065};
    private static final BarycenterProblem HISTOGRAMS = BarycenterProblem.of(
            histogram(0.4, 0.3, 0.2, 0.1, 0, 0), histogram(0, 0.1, 0.1, 0.2, 0.2, 0.4),
            histogram(0.1, 0.2, 0.3, 0.2, 0.1, 0.1)).withEta(0.05);

    @Test
    void sinkhornAndSinkhorn2() {
        Solution solution = Greenkhorn.solve(PROBLEM, TIGHT);
        agree(solution.plan().toArray(), PLAN);
        assertThat(solution.transportCost()).isCloseTo(0.38764234919, within(1e-10));
    }

    @Test
    void greenkhorn() {
        agree(Greenkhorn.solve(PROBLEM, TIGHT.withMethod(Method.GREEDY).withBatch(Batch.of(1))).plan().toArray(), PLAN);
    }

    @Test
    void logPotentialsOfSinkhornLog() {
        double[] logU = {2.7730076045, -2.7476638027, -1.1266882804};
        double[] logV = {-4.2367759056, 1.1744394495, -2.1347972618, 1.6242373073};
        Potentials potentials = Greenkhorn.solve(PROBLEM, TIGHT).potentials();
        double shift = logU[0] - potentials.get(0)[0] - Math.log(A[0]);
        Arrays.setAll(logU, i -> logU[i] - Math.log(A[i]) - shift);
        Arrays.setAll(logV, j -> logV[j] - Math.log(B[j]) + shift);
        agree(potentials.get(0), logU);
        agree(potentials.get(1), logV);
    }

    /** ot.sinkhorn_unbalanced(A, 2B, M, ETA, RHO). */
    @Test
    void sinkhornUnbalancedIsOursWithPowersOfTheWeights() {
        agree(unbalanced(power(A), power(TWICE_B)),
                0.19187638902, 0.0071226204163, 0.34995888741, 0.00077784835037, 0.00081317054851, 0.073671050603,
                0.080975764877, 0.241075589, 0.035989025113, 0.39927019581, 0.0032680005965, 0.0097292710953);
    }

    /** ot.sinkhorn_unbalanced(A, 2B, M − ETA·log(outer(A, 2B)), ETA, RHO). */
    @Test
    void oursIsSinkhornUnbalancedWithTheWeightsInTheCost() {
        agree(unbalanced(A, TWICE_B),
                0.13621049409, 0.0088253294755, 0.32008378526, 0.00083321410429, 0.00039295190839, 0.062137921296,
                0.050416237986, 0.17578574107, 0.017510045299, 0.33906750926, 0.0020485988751, 0.0071428271086);
    }

    /** POT fixes stopThr at 1e-9 in this one. */
    @Test
    void empiricalSinkhornDivergenceIsBuiltOnTransportCosts() {
        double[] costs = Greenkhorn.divergence(PROBLEM, TIGHT).solutions().stream()
                .mapToDouble(Solution::transportCost).toArray();
        assertThat(costs[0] - (costs[1] + costs[2]) / 2).isCloseTo(0.34719787095, within(1e-8));
    }

    /** The second weights are such that the potentials are unique up to a constant. */
    @Test
    void emdAndEmd2() {
        Solution solution = Greenkhorn.solve(
                Problem.of(Measure.of(X, A), Measure.of(Y, new double[] {0.15, 0.4, 0.32, 0.13})).withEta(0));
        assertThat(solution.transportCost()).isCloseTo(0.3052, within(1e-14));
        agree(solution.plan().toArray(), 0.15, 0.03, 0.32, 0, 0, 0.07, 0, 0.13, 0, 0.3, 0, 0);
        double shift = 0.6346 - solution.potentials().get(0)[0];
        agree(solution.potentials().get(0), 0.6346 - shift, -0.2454 - shift, -0.3854 - shift);
        agree(solution.potentials().get(1), -0.4646 + shift, 0.6454 + shift, -0.2646 + shift, 0.3754 + shift);
    }

    @Test
    void roundingBracketsEmd2() {
        double emd2 = 0.36;
        for (double eta : new double[] {1, 0.2, 0.01, 0.001}) {
            for (Options options : new Options[] {TIGHT, TIGHT.withMaxIterations(1)}) {
                RoundedPlan rounded = Greenkhorn.solve(PROBLEM.withEta(eta), options).plan().rounded();
                assertThat(emd2).isBetween(rounded.lowerBound() - 1e-14, rounded.upperBound() + 1e-14);
            }
            // The entropy of a plan of 12 entries is at most log 12.
            RoundedPlan rounded = Greenkhorn.solve(PROBLEM.withEta(eta), TIGHT).plan().rounded();
            assertThat(rounded.upperBound() - rounded.lowerBound()).isLessThan(eta * Math.log(12));
        }
    }

    /** With unequal coefficients the values are those of method="sinkhorn_log". */
    @Test
    void barycenter() {
        agree(Greenkhorn.barycenter(HISTOGRAMS, TIGHT).weights(),
                0.10053476179, 0.19396638636, 0.24759632043, 0.23471343238, 0.15957632965, 0.063612769396);
        agree(Greenkhorn.barycenter(HISTOGRAMS.withCoefficients(0.2, 0.5, 0.3), TIGHT).weights(),
                0.068169494135, 0.14647985956, 0.21375837508, 0.24637690583, 0.21376238636, 0.11145297902);
    }

    @Test
    void barycenterDebiased() {
        agree(Greenkhorn.barycenter(HISTOGRAMS.withCoefficients(0.2, 0.5, 0.3).withKind(Kind.DEBIASED), TIGHT)
                .weights(), 0.037777682228, 0.15885339631, 0.2173393784, 0.26761270347, 0.24710899649, 0.071307843108);
    }

    @Test
    void barycenterUnbalanced() {
        BarycenterProblem problem = BarycenterProblem.of(histogram(0.4, 0.3, 0.2, 0.1, 0, 0),
                histogram(0, 0.2, 0.2, 0.4, 0.4, 0.8), histogram(0.05, 0.1, 0.15, 0.1, 0.05, 0.05))
                .withEta(0.05).withUnbalanced(RHO);
        agree(Greenkhorn.barycenter(problem, TIGHT).weights(),
                0.12975841323, 0.21857380001, 0.24680207225, 0.2397708009, 0.21477900059, 0.12645020093);
        agree(Greenkhorn.barycenter(problem.withCoefficients(0.2, 0.5, 0.3), TIGHT).weights(),
                0.09764586617, 0.19509521938, 0.25100779667, 0.28279297548, 0.30371747727, 0.23168092546);
    }

    /** POT starts from X. The order of the points has no meaning. */
    @Test
    void freeSupportBarycenter() {
        double[][] points = Greenkhorn.barycenter(BarycenterProblem.of(Measure.of(X, A), Measure.of(Y, B))
                .withCoefficients(0.6, 0.4).withFreeSupport(3), TIGHT).points();
        Arrays.sort(points, Arrays::compare);
        agree(Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray(), 0.18, 0.02, 0.482, 0.806, 0.76, 0.248);
    }

    @Test
    void convolutionalBarycenter2d() {
        int[] shape = {3, 3};
        BarycenterProblem images = BarycenterProblem.of(Measure.grid(shape, new double[] {1, 2, 5, 3, 4, 2, 5, 1, 4}),
                Measure.grid(shape, new double[] {1, 2, 5, 4, 5, 3, 2, 3, 1}));
        agree(Greenkhorn.barycenter(images.normalized().withEta(0.1).withCoefficients(0.3, 0.7), TIGHT).weights(),
                0.047100182449, 0.088161582936, 0.17415294586, 0.13751493817, 0.15919028141, 0.11669266337,
                0.10454225021, 0.10323885484, 0.069406300765);
    }

    private static Measure histogram(double... weights) {
        return Measure.grid(new int[] {weights.length}, weights);
    }

    private static double[] power(double[] weights) {
        return Arrays.stream(weights).map(w -> Math.pow(w, RHO / (RHO + ETA))).toArray();
    }

    private static double[] unbalanced(double[] a, double[] b) {
        return Greenkhorn.solve(Problem.of(Measure.of(X, a), Measure.of(Y, b)).withEta(ETA).withUnbalanced(RHO), TIGHT)
                .plan().toArray();
    }

    private static void agree(double[] ours, double... pot) {
        assertThat(ours).containsExactly(pot, within(1e-9));
    }
}
