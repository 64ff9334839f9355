package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.Solution.Stop;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a barycenter's support decides: the default η, the warning, and the points that move. */
class BarycenterSupportTest {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU).withMaxIterations(20_000);
    private static final Measure LEFT = cloud(1, 80, 0);
    private static final Measure RIGHT = cloud(2, 80, 13);

    @Test
    void byDefaultTheDebiasedBarycenterOfARoughHistogramIsThatHistogram() {
        double[] values = new Random(3).doubles(60).map(u -> u * u * u).toArray();
        double total = Arrays.stream(values).sum();
        Measure rough = Measure.grid(new int[] {60}, Arrays.stream(values).map(x -> x / total).toArray());
        Barycenter found = converged(BarycenterProblem.of(rough, rough).withKind(Kind.DEBIASED));
        assertThat(distance(found, rough)).isLessThan(0.02);
        assertThat(found.notes()).isEmpty();
    }

    @Test
    void byDefaultTheDebiasedBarycenterOfTwoSpikesIsTheSpikeBetween() {
        BarycenterProblem problem = BarycenterProblem.of(spike(20), spike(30)).withKind(Kind.DEBIASED);
        Barycenter found = converged(problem);
        assertThat(found.eta()).isCloseTo(1e-4, within(1e-12));
        assertThat(distance(found, spike(25))).isLessThan(0.02);
        assertThat(found.notes()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void aLargerEtaSaysWhatIsLost(Kind kind) {
        Barycenter found = Greenkhorn.barycenter(BarycenterProblem.of(spike(20), spike(30)).withKind(kind)
                .withEta(0.0025), CPU.withTolerance(1e-3));
        assertThat(found.notes()).singleElement().asString().contains("finer than a distance of 0.050", "0.0001");
    }

    @Test
    void tightClustersDoNotSetAnEtaThatCrawls() {
        Random random = new Random(4);
        Measure[] clusters = IntStream.of(1, 2).mapToObj(k -> Measure.uniform(IntStream.range(0, 40)
                .mapToObj(i -> new double[] {i % 2 * 3 * k + k + 0.003 * random.nextGaussian(),
                    0.003 * random.nextGaussian()}).toArray(double[][]::new))).toArray(Measure[]::new);
        Barycenter found = converged(BarycenterProblem.of(clusters));
        assertThat(found.eta()).isGreaterThan(1e-3);
        assertThat(found.notes()).anyMatch(note -> note.contains("blurred away"));
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void onlyASupportThatLacksTheAnswerIsWarnedOf(Kind kind) {
        BarycenterProblem apart = BarycenterProblem.of(LEFT, RIGHT).withKind(kind);
        Options loose = CPU.withTolerance(1e-3);
        Barycenter stranded = Greenkhorn.barycenter(apart, loose);
        assertThat(stranded.supportWarning().orElseThrow()).contains("withFreeSupport").isIn(stranded.notes());
        assertThat(Greenkhorn.barycenter(apart.withSupport(cloud(5, 80, 6.5)), loose).supportWarning()).isEmpty();
        assertThat(Greenkhorn.barycenter(BarycenterProblem.of(LEFT, cloud(6, 70, 0)).withKind(kind), loose)
                .supportWarning()).isEmpty();
    }

    /** The barycenter of two measures is on the geodesic between them, and costs w·(1 − w)·W₂². */
    @Test
    void freePointsReachTheOptimumOfTwoClouds() {
        for (double w : new double[] {0.5, 0.2}) {
            Barycenter found = converged(BarycenterProblem.of(LEFT, RIGHT).withCoefficients(w, 1 - w)
                    .withFreeSupport(80));
            Measure points = Measure.of(found.points(), found.weights());
            double optimum = w * (1 - w) * exact(LEFT, RIGHT);
            assertThat(w * exact(points, LEFT) + (1 - w) * exact(points, RIGHT)).isCloseTo(optimum, within(1e-9));
            assertThat(found.transportCost()).isCloseTo(optimum, within(1e-9));
        }
    }

    @Test
    void freePointsAtAPositiveEtaComeClose() {
        Barycenter found = converged(BarycenterProblem.of(LEFT, RIGHT).withFreeSupport(80).withEta(0.1));
        Measure points = Measure.uniform(found.points());
        assertThat((exact(points, LEFT) + exact(points, RIGHT)) / 2).isCloseTo(exact(LEFT, RIGHT) / 4, within(0.1));
    }

    /** On a line, the barycenter's quantiles are the means of the measures' quantiles. */
    @Test
    void freePointsOutnumberTheMeasuresAndKeepTheirTotal() {
        Barycenter found = converged(BarycenterProblem.of(
                Measure.of(new double[][] {{0}, {4}, {99}}, new double[] {2, 6, 0}),
                Measure.of(new double[][] {{10}, {20}}, new double[] {4, 4})).withFreeSupport(4));
        assertThat(Arrays.stream(found.points()).mapToDouble(point -> point[0]).sorted().toArray())
                .containsExactly(new double[] {5, 7, 12, 12}, within(1e-12));
        assertThat(found.weights()).containsExactly(2, 2, 2, 2);
        assertThat(found.transportCost()).isCloseTo(2 * (25 + 9 + 64 + 64), within(1e-9));
    }

    /** On a line, each point goes to the mean of the quantiles that its weight covers. */
    @Test
    void freePointsKeepTheOrderAndTheWeightsOfTheirStart() {
        BarycenterProblem problem = BarycenterProblem.of(Measure.uniform(new double[][] {{0}, {1}, {2}, {3}}),
                Measure.uniform(new double[][] {{4}, {5}, {6}, {7}}));
        double[][] start = {{9}, {0}};

        Barycenter found = Greenkhorn.barycenter(problem.withFreeSupport(Measure.of(start, new double[] {3, 1})));

        assertThat(found.points()[0][0]).isCloseTo(4, within(1e-12));
        assertThat(found.points()[1][0]).isCloseTo(2, within(1e-12));
        assertThat(found.weights()).containsExactly(0.75, 0.25);
        assertThat(found.squaredMoves()).containsExactly(new double[] {29, 0}, within(1e-12));
        assertThatThrownBy(() -> problem.withFreeSupport(Measure.of(start, new double[] {1, 0})))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("weight 0");
    }

    @Test
    void freePointsThatStopShortSaySo() {
        BarycenterProblem problem = BarycenterProblem.of(LEFT, RIGHT).withFreeSupport(20);
        Barycenter limited = Greenkhorn.barycenter(problem, CPU.withMaxIterations(1));
        assertThat(limited.stop()).isEqualTo(Stop.ITERATION_LIMIT);
        assertThat(limited.marginalError()).isGreaterThan(CPU.tolerance());
        AtomicInteger steps = new AtomicInteger();
        assertThat(Greenkhorn.barycenter(problem, CPU.withListener(progress -> steps.incrementAndGet())
                .withCancellation(() -> steps.get() > 0)).stop()).isEqualTo(Stop.CANCELLED);
    }

    @Test
    void aFreeSupportIsRefusedInEitherOrder() {
        BarycenterProblem free = BarycenterProblem.of(LEFT, RIGHT).withFreeSupport(3);
        assertThatThrownBy(() -> free.withSupport(LEFT)).hasMessageContaining("withSupport");
        assertThatThrownBy(() -> free.withKind(Kind.DEBIASED)).hasMessageContaining("debiased");
    }

    private static Barycenter converged(BarycenterProblem problem) {
        Barycenter found = Greenkhorn.barycenter(problem, CPU);
        assertThat(found.stop()).isEqualTo(Stop.CONVERGED);
        return found;
    }

    private static double exact(Measure from, Measure to) {
        return Greenkhorn.solve(Problem.of(from, to).withEta(0), CPU).transportCost();
    }

    private static double distance(Barycenter found, Measure expected) {
        double[] ours = found.weights();
        double[] theirs = expected.weights();
        return IntStream.range(0, ours.length).mapToDouble(j -> Math.abs(ours[j] - theirs[j])).sum();
    }

    private static Measure spike(int cell) {
        double[] weights = new double[101];
        weights[cell] = 1;
        return Measure.grid(new int[] {weights.length}, weights);
    }

    private static Measure cloud(long seed, int size, double shift) {
        Random random = new Random(seed);
        return Measure.uniform(Stream.generate(() -> new double[] {shift + random.nextGaussian(),
            random.nextGaussian()}).limit(size).toArray(double[][]::new));
    }
}
