package dev.greenkhorn.internal.solver.greedy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import org.junit.jupiter.api.Test;

class BatchGreenkhornTest {
    private static final Instance INSTANCE = Fixtures.random(1, 8, 8);

    private static SolveStatus run(Options options, double passes) {
        return BatchGreenkhorn.run(
                Fixtures.start(INSTANCE, 0.1, options), new GreedyRule(INSTANCE, new int[] {2, 2}), passes);
    }

    @Test
    void saysWhyItEnded() {
        Options options = Options.defaults();
        assertThat(run(options, 1000)).isEqualTo(SolveStatus.CONVERGED);
        assertThat(run(options, 2)).isEqualTo(Unfinished.OUT_OF_PASSES);
        assertThat(run(options.withMaxIterations(3), 1000)).isEqualTo(new Stopped(Stop.ITERATION_LIMIT));
        assertThat(run(options.withTolerance(0), 10_000)).isEqualTo(new Stopped(Stop.STALLED));
    }
}
