package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllocationTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final int FIRST = 1000;
    private static final int LAST = 3000;

    /** On scalar lanes, since vectors are objects until the JIT compiler has seen them. */
    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void aGreedyStepAllocatesNothing(int batch) {
        long[] bytes = new long[LAST + 1];
        Options options = Options.defaults().withMethod(Method.GREEDY).withBatch(Batch.of(batch))
                .withTolerance(1e-12).withMaxIterations(LAST)
                .withListener(p -> bytes[(int) p.iterations()] = THREADS.getCurrentThreadAllocatedBytes());

        Problem problem = Problems.clouds(1, 3, 200, 230).withEta(0.005);
        // A first solve loads the classes of the rare steps, which is no cost of a step.
        Subject.scalar().solve(problem, options);
        Solution solution = Subject.scalar().solve(problem, options);

        assertThat(solution.iterations()).isEqualTo(LAST);
        assertThat(bytes[FIRST]).isPositive();
        // The JVM itself allocates now and then, as it links and compiles. One object a step would be 16 bytes each.
        assertThat(bytes[LAST] - bytes[FIRST]).isLessThan(4L * (LAST - FIRST));
    }
}
