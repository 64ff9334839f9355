package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One far point is nearly all of the cost. The expected costs are its weight times its least cost. */
class OutlierTest {
    private static final double SENTINEL = 9999999;
    private static final double ETA = 0.12;
    private static final int POINTS = 500;
    private static final int OUTLIER = 7;
    private static final Options OPTIONS = Options.defaults().withDevice(Device.CPU);

    private final double[][] spoiled = cloud(POINTS, 1);
    private final double[][] clean = cloud(20, 2);
    private final double[] nearest = Arrays.stream(clean).max((x, y) -> Double.compare(x[0], y[0])).orElseThrow();
    private final double expected = Math.pow(SENTINEL - nearest[0], 2) / POINTS;

    OutlierTest() {
        spoiled[OUTLIER][0] = SENTINEL;
    }

    @Test
    void theCostThePlanAndTheNoteAreRight() {
        Solution solution = Greenkhorn.solve(problem(), OPTIONS);
        assertRight(solution);
        assertThat(solution.transportCost()).isLessThan(solution.klObjective() * (1 + 1e-12));
        assertThat(Arrays.stream(solution.plan().coupling(0, 1)[OUTLIER]).sum())
                .isCloseTo(1.0 / POINTS, withinPercentage(1e-3));
        assertThat(solution.plan().barycentricMap(0, 1)[OUTLIER]).containsExactly(nearest, within(1e-9));
        assertThat(solution.pointGradient(0)[OUTLIER][0])
                .isCloseTo(2 * (SENTINEL - nearest[0]) / POINTS, withinPercentage(1e-3));
        assertThat(solution.plan().sample(3, 1)).hasNumberOfRows(3);
        Wording labelled = new Wording() {
            @Override
            public String setting(Setting setting, String value) {
                return value;
            }

            @Override
            public String label(int marginal, int point) {
                return marginal + ":" + point;
            }
        };
        assertThat(solution.messages().stream().map(note -> note.in(labelled)))
                .anyMatch(note -> note.startsWith("point 8 (0:7) of marginal 1 is an outlier that adds about 100%"));
    }

    @Test
    void ordinaryCloudsGetNoNote() {
        assertThat(Greenkhorn.solve(Problem.of(Measure.uniform(cloud(POINTS, 1)), Measure.uniform(clean)), OPTIONS)
                .notes()).noneMatch(note -> note.contains("outlier"));
    }

    @Test
    void theOtherMarginalMayBeSoft() {
        assertRight(Greenkhorn.solve(problem().withUnbalanced(Double.POSITIVE_INFINITY, 1e3), OPTIONS));
    }

    @Test
    void slopesUnderAnotherCostSeeTheOutliersMass() {
        spoiled[OUTLIER][0] = 1e12;
        Solution solution = Greenkhorn.solve(problem().withMetric(Metric.EUCLIDEAN), OPTIONS);
        assertThat(solution.transportCost()).isCloseTo(1e12 / POINTS, withinPercentage(1e-3));
        // Moving both clouds alike changes nothing, so their gradients cancel.
        assertThat(Arrays.stream(solution.pointGradient(1)).mapToDouble(slope -> slope[0]).sum()).isCloseTo(
                -Arrays.stream(solution.pointGradient(0)).mapToDouble(slope -> slope[0]).sum(), within(1e-5));
    }

    @Test
    void aBarycenterAbsorbsItToo() {
        Barycenter barycenter = Greenkhorn.barycenter(BarycenterProblem.of(Measure.uniform(spoiled),
                Measure.uniform(cloud(30, 3))).withSupport(Measure.uniform(clean)).withEta(ETA), OPTIONS);
        assertThat(barycenter.converged()).isTrue();
        assertThat(barycenter.transportCost()).isCloseTo(expected / 2, withinPercentage(1e-3));
    }

    @Test
    void aSolveThatCannotAbsorbItSaysSo() {
        Solution solution = Greenkhorn.solve(problem(), OPTIONS.withMethod(Method.CYCLIC).withTolerance(1e-3));
        assertThat(solution.stop()).isEqualTo(Solution.Stop.STALLED);
        assertThat(solution.obstacle().orElseThrow()).contains("rounding hides its share of the cost");
    }

    @Test
    void partialTransportLeavesItBehind() {
        Solution solution = Greenkhorn.solve(problem().withPartial(0.9), OPTIONS);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isLessThan(2);
    }

    @Test
    void equalOutliersInBothCloudsServeEachOther() {
        double[][] other = cloud(POINTS, 2);
        other[3] = spoiled[OUTLIER];
        Solution solution = Greenkhorn.solve(Problem.of(Measure.uniform(spoiled), Measure.uniform(other)), OPTIONS);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isLessThan(2);
    }

    @Test
    void massLeftOverBetweenOutliersIsPaidFor() {
        double[][] points = {{0}, {0.3}, {300}};
        double[][] weights = {{0.5, 0.5, 1e-5}, {0.5, 0.5 + 1e-7, 1e-5 - 1e-7}};
        Solution solution = Greenkhorn.solve(Problem.of(Measure.of(points, weights[0]), Measure.of(points, weights[1]))
                .withEta(0.05), OPTIONS);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(DenseNewton.transportCost(weights,
                index -> Math.pow(points[index[0]][0] - points[index[1]][0], 2), 0.05), withinPercentage(1e-2));
    }

    @Test
    void massLeftOverThatCannotTravelSoFarIsAStall() {
        double[][] points = {{0}, {1}, {2}, {SENTINEL}};
        Solution solution = Greenkhorn.solve(Problem.of(Measure.uniform(points),
                Measure.of(points, new double[] {0.25, 0.25, 0.25 + 1e-8, 0.25 - 1e-8})).withEta(0.05), OPTIONS);
        assertThat(solution.stop()).isEqualTo(Solution.Stop.STALLED);
        assertThat(solution.passes()).isLessThan(2000);
    }

    /** Copies of a point share its mass, so the small problem has the same cost. */
    @Test
    void aLightFarPointIsRightOnALatentGrid() {
        double[][] places = {{-1, 0, 0.4, 1}, {-0.7, 0.2, 0.9, 100}};
        double[][] weights = {{0.25, 0.25, 0.25, 0.25}, {0.3, 0.3, 0.4 - 1e-4, 1e-4}};
        int copies = 2000;
        Measure[] measures = new Measure[2];
        Arrays.setAll(measures, k -> Measure.of(
                IntStream.range(0, 4 * copies).mapToObj(j -> new double[] {places[k][j % 4]}).toArray(double[][]::new),
                IntStream.range(0, 4 * copies).mapToDouble(j -> weights[k][j % 4] / copies).toArray()));
        Solution solution = Greenkhorn.solve(Problem.of(measures).withEta(0.5), OPTIONS);
        assertThat(solution.engine()).contains("latent");
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(DenseNewton.transportCost(weights,
                index -> Math.pow(places[0][index[0]] - places[1][index[1]], 2), 0.5), withinPercentage(1e-3));
    }

    private Problem problem() {
        return Problem.of(Measure.uniform(spoiled), Measure.uniform(clean)).withEta(ETA);
    }

    private void assertRight(Solution solution) {
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(expected, withinPercentage(1e-3));
    }

    private static double[][] cloud(int size, long seed) {
        Random random = new Random(seed);
        double[][] points = new double[size][];
        Arrays.setAll(points, i -> new double[] {random.nextGaussian(), random.nextGaussian()});
        return points;
    }
}
