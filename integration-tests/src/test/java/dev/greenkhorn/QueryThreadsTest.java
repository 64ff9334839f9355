package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Queries keep to {@link Options#threads()}. Tasks that a worker forks stay in its pool, which counts its threads. */
class QueryThreadsTest {
    private static final int SIZE = 600;
    private static final Problem PAIR = withAZeroWeight(Problems.clouds(1, 5, SIZE, SIZE)).withEta(0.2);

    private static Problem withAZeroWeight(Problem problem) {
        double[] weights = new double[SIZE];
        Arrays.fill(weights, SIZE / 2, SIZE, 2.0 / SIZE);
        return Problem.of(Measure.of(problem.marginals().get(0).points(), weights),
                Measure.uniform(problem.marginals().get(1).points()));
    }

    /** The threads that a new pool starts for a query on a solve with this many. */
    private static int threadsUsed(Problem problem, Options options, int threads, Consumer<Solution> query) {
        Solution solution = Greenkhorn.solve(problem, options.withDevice(Device.CPU).withThreads(threads));
        AtomicInteger started = new AtomicInteger();
        ForkJoinPool pool = new ForkJoinPool(4, owner -> {
            started.incrementAndGet();
            return ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(owner);
        }, null, false);
        try {
            CompletableFuture.runAsync(() -> query.accept(solution), pool).join();
            return started.get();
        } finally {
            pool.shutdown();
        }
    }

    private static void assertKeepsToOne(Problem problem, Options options, Map<String, Consumer<Solution>> queries) {
        queries.forEach((name, query) -> {
            assertThat(threadsUsed(problem, options, 1, query)).as(name).isOne();
            assertThat(threadsUsed(problem, options, 4, query)).as("%s, as a control", name).isGreaterThan(1);
        });
    }

    @Test
    void betweenTwoClouds() {
        assertKeepsToOne(PAIR, Options.defaults().withMethod(Method.GREEDY).withMaxIterations(3), Map.of(
                "map", s -> s.plan().barycentricMap(0, 1),
                "apply", s -> s.plan().apply(0, 1, new double[SIZE]),
                "gradient", s -> s.pointGradient(0),
                "potentials", Solution::potentials,
                "coupling", s -> s.plan().coupling(0, 1),
                "samples", s -> s.plan().sample(50, 1),
                "rounding", s -> s.plan().rounded()));
    }

    @Test
    void inScans() {
        assertKeepsToOne(Problems.clouds(2, 5, SIZE, SIZE).withEta(0.2),
                Options.defaults().withMethod(Method.GREEDY).withMaxIterations(3), Map.of(
                        "partners", s -> s.plan().bestPartners(0, 1),
                        "top", s -> s.plan().top(5),
                        "norm", Solution::guarantee));
        double[][] points = PAIR.marginals().get(0).points();
        assertKeepsToOne(PAIR.withEta(0), Options.defaults(),
                Map.of("exact map", s -> s.plan().barycentricMap(0, 1, points)));
    }

    @Test
    void amongThreeClouds() {
        assertKeepsToOne(Problems.clouds(3, 5, 9, 8, 7).withEta(0.5),
                Options.defaults().withMethod(Method.CYCLIC).withMaxIterations(3), Map.of(
                        "partners", s -> s.plan().bestPartners(0, 2),
                        "norm", Solution::guarantee));
    }
}
