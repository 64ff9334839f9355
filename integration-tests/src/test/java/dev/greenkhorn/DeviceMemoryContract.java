package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a solve ends, and however many run, a device gets its memory back. */
abstract class DeviceMemoryContract {
    private static final Options GREEDY = Options.defaults().withMethod(Method.GREEDY).withBatch(Batch.percent(25));
    /** A plan, data, input, partial sums and output. */
    private static final int BUFFERS = 5;

    private long idle;

    abstract Subject subject();

    /** How many objects the device's runtime has made and not released. */
    abstract long held();

    /** How many solves to run in a row. */
    abstract int solves();

    /** The first solve of each kind leaves what is kept on purpose, such as compiled code. */
    @BeforeEach
    void settle() {
        for (int kind = 0; kind < 3; kind++) {
            subject().solve(problem(kind), GREEDY.withMaxIterations(1));
        }
        idle = held();
    }

    @Test
    void manySolvesLeakNothing() {
        for (int s = 0; s < solves(); s++) {
            long[] busy = {0};
            subject().solve(problem(s), GREEDY.withMaxIterations(2).withListener(p -> busy[0] = held()));
            assertFreed(busy[0]);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCancelledSolveFreesItsBuffers(boolean byInterrupt) {
        long[] busy = {0};
        Options options = GREEDY.withCancellation(() -> !byInterrupt && busy[0] > 0).withListener(p -> {
            busy[0] = held();
            if (byInterrupt) {
                Thread.currentThread().interrupt();
            }
        });
        try {
            assertThat(subject().solve(problem(1), options).stop()).isEqualTo(Solution.Stop.CANCELLED);
        } finally {
            Thread.interrupted();
        }
        assertFreed(busy[0]);
    }

    @Test
    void aListenerThatThrowsFreesTheBuffers() {
        long[] busy = {0};
        IllegalStateException thrown = new IllegalStateException("the listener's own");
        assertThatThrownBy(() -> subject().solve(problem(2), GREEDY.withListener(p -> {
            busy[0] = held();
            throw thrown;
        }))).isSameAs(thrown);
        assertFreed(busy[0]);
    }

    @Test
    void aRefusedProblemFreesTheBuffers() {
        double[] costs = {1, Double.POSITIVE_INFINITY, 2, Double.POSITIVE_INFINITY};
        assertThatThrownBy(() -> subject().solve(Problems.tensor(costs, 2, 2), GREEDY))
                .isInstanceOf(InvalidProblemException.class);
        assertThat(held()).isEqualTo(idle);
    }

    @Test
    void solvesOnSeveralThreadsGiveTheBitsOfSerialOnes() throws Exception {
        Subject subject = subject();
        List<Callable<Solution>> solves = IntStream.range(0, Math.min(24, solves()))
                .<Callable<Solution>>mapToObj(
                        s -> () -> subject.solve(problem(s), s % 2 == 0 ? GREEDY : Options.defaults())).toList();
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            List<Future<Solution>> results = threads.invokeAll(solves);
            for (int s = 0; s < solves.size(); s++) {
                Solution together = results.get(s).get();
                Solution alone = solves.get(s).call();
                assertThat(together.converged()).isTrue();
                assertThat(together.transportCost()).isEqualTo(alone.transportCost());
                assertThat(together.potentials().get(1)).containsExactly(alone.potentials().get(1));
            }
        } finally {
            threads.shutdown();
        }
        assertThat(held()).isEqualTo(idle);
    }

    /** A count that did not rise during the solve would prove nothing by being low after it. */
    private void assertFreed(long busy) {
        assertThat(busy).as("held during the solve").isGreaterThanOrEqualTo(idle + BUFFERS);
        assertThat(held()).as("held after it").isEqualTo(idle);
    }

    /** Sizes and kinds vary, so that a pool of buffers could not hide a leak by reusing them. */
    private static Problem problem(int seed) {
        int size = 20 + seed % 97;
        return switch (seed % 3) {
            case 0 -> Problems.clouds(seed, 3, size, 31).withEta(0.05);
            case 1 -> Problems.tensor(seed, 17, size).withEta(0.05);
            default -> Problems.clouds(seed, 2, 7, size, 5).withEta(0.2);
        };
    }
}
