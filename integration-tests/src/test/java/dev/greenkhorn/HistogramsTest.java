package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.solver.pairwise.PairwiseTask;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables of histograms on a shared kernel, against the oracle's solves of each pair. */
class HistogramsTest {
    private static final int BINS = 9;
    private static final Options TIGHT = Options.defaults().withTolerance(1e-9);
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    /** The two smallest η take scalings out of range, so those tables mix both methods. */
    @ParameterizedTest
    @CsvSource({"5, 1, false", "0.5, 40, false", "0.5, 1, true", "0.03, 1e-3, false", "0.003, 1, true"})
    void agreesWithTheOracle(double eta, double mass, boolean uneven) {
        CostTensor cost = CostTensor.of(new int[] {BINS, BINS}, i -> uneven && i[0] == i[1] + 8 ? INFINITY
                : Math.pow(i[0] - i[1], 2) - 3 + (uneven ? Math.sin(i[0] + 2 * i[1]) : 0));
        List<Measure> histograms = histograms(mass);
        Pairwise table = Greenkhorn.pairwise(Problem.of(cost).withEta(eta), histograms, TIGHT);
        for (int pair = 0; pair < 9; pair++) {
            Problem problem = Problem.of(cost, histograms.get(pair / 3), histograms.get(pair % 3)).withEta(eta);
            double expected = Greenkhorn.divergence(problem, TIGHT.withDevice(Device.REFERENCE)).value();
            assertThat(table.at(pair / 3, pair % 3).orElseThrow()).isCloseTo(expected, within(1e-7 * mass));
        }
        assertThat(table.solves()).isEqualTo(uneven ? 9 : 6);
    }

    /** Mass may stay, or move between the first two bins. So half of it moves once, and the third bin is cut off. */
    @Test
    void aPairWithNoPlanIsAFaultUnderADenseOrASparseCost() {
        List<Measure> histograms = List.of(Measure.ofWeights(0.5, 0, 0.5), Measure.ofWeights(0, 0.5, 0.5),
                Measure.ofWeights(0.6, 0.3, 0.1));
        for (CostTensor cost : List.of(
                CostTensor.of(new double[][] {{0, 3, INFINITY}, {3, 0, INFINITY}, {INFINITY, INFINITY, 0}}),
                CostTensor.sparse(3, 3, new int[] {0, 0, 1, 1, 2}, new int[] {0, 1, 0, 1, 2},
                        new double[] {0, 3, 3, 0, 0}))) {
            Pairwise table = Greenkhorn.pairwise(Problem.of(cost).withEta(1), histograms, TIGHT);
            assertThat(table.at(1, 0).orElseThrow()).isCloseTo(1.5, within(1e-9));
            assertThat(table.at(0, 2)).isEmpty();
            assertThat(table.faults()).hasSize(2);
        }
    }

    @Test
    void theTaskCanTravelToAnotherProcess() throws Exception {
        Problem problem = Problem.of(CostTensor.of(new int[] {BINS, BINS}, i -> Math.abs(i[0] - 2 * i[1]))).withEta(2);
        PairJobs task = PairwiseTask.of(problem, histograms(1), List.of("a", "b", "c"), TIGHT, false,
                (pair, options) -> {
                    throw new AssertionError("the shared kernel should solve this");
                }, new TreeMap<>());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream stream = new ObjectOutputStream(bytes)) {
            stream.writeObject(task);
        }
        PairJobs sent = (PairJobs) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        assertThat(sent.solve(0, 1, Device.CPU, 1, () -> false)).isInstanceOf(PairJobs.Solved.class)
                .isEqualTo(task.solve(0, 1, Device.CPU, 1, () -> false));
    }

    @Test
    void refusesWhatIsNoTableOfHistograms() {
        assertRefused(Problems.clouds(1, 2, BINS, BINS), "needs a problem with a cost matrix");
        assertRefused(Problems.tensor(1, BINS, 4), "needs a square matrix");
        assertRefused(Problems.tensor(1, 4, 4), "has 9 weights");
        assertRefused(Problem.of(CostTensor.of(new int[] {BINS, BINS}, i -> Double.NaN)), "NaN at row 1");
    }

    private static void assertRefused(Problem problem, String words) {
        assertThatThrownBy(() -> Greenkhorn.pairwise(problem, histograms(1), TIGHT))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining(words);
    }

    /** Three histograms of one total, each with its own empty bins. */
    private static List<Measure> histograms(double mass) {
        Random random = new Random(1);
        return IntStream.range(0, 3).mapToObj(k -> {
            double[] raw = IntStream.range(0, BINS)
                    .mapToDouble(j -> j % 4 == k + 1 ? 0 : Math.pow(random.nextDouble(), 2)).toArray();
            double total = IntStream.range(0, BINS).mapToDouble(j -> raw[j]).sum();
            return Measure.ofWeights(IntStream.range(0, BINS).mapToDouble(j -> mass * raw[j] / total).toArray());
        }).toList();
    }
}
