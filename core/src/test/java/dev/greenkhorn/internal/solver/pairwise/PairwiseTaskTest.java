package dev.greenkhorn.internal.solver.pairwise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.Device;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.Stop;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PairwiseTaskTest {
    private static final List<String> LABELS = List.of("a", "b", "c");

    /** Gives a pair the product of its coordinates, so that a divergence is −(x − y)²/2, and refuses 4 against 2. */
    private static PairJobs.Solved product(Problem pair, Options options) {
        double value = pair.marginals().get(0).points()[0][0] * pair.marginals().get(1).points()[0][0];
        if (value == 8) {
            throw new InvalidProblemException("no plan");
        }
        return new PairJobs.Solved(value, Stop.CONVERGED, options.tolerance(), 1, 1, "stub", null,
                List.of());
    }

    private static PairwiseTask task() {
        Problem problem = Problem.of(IntStream.of(1, 2, 4).mapToObj(x -> Measure.uniform(new double[][] {{x}}))
                .toList()).withEta(1);
        return PairwiseTask.of(problem, problem.marginals(), LABELS, Options.defaults(), false,
                PairwiseTaskTest::product, new TreeMap<>());
    }

    @Test
    void aRefusedPairFailsAndACancelledOneIsSkipped() {
        assertThat(task().solve(2, 1, Device.CPU, 1, () -> false)).isEqualTo(
                new PairJobs.Failed(Message.of("no plan")));
        assertThat(task().solve(2, 1, Device.CPU, 1, () -> true)).isEqualTo(new PairJobs.Skipped());
    }

    @Test
    void aRefusedPairLeavesOneGap() {
        try (LocalJobs runner = new LocalJobs(task(), Options.defaults(), () -> false)) {
            PairwiseResults results = PairwiseResults.solve(LABELS, Map.of(), true, runner, Optional::empty);
            assertThat(results.divergence(0, 2)).hasValue(-4.5);
            assertThat(results.divergence(1, 2)).isEmpty();
            assertThat(results.faults()).map(Message::toString).containsExactly("b against c: no plan");
            assertThat(results.solves()).isEqualTo(5);
        }
    }
}
