package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.spark.GreenkhornSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockUpdatedInfo;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * A standalone cluster on loopback, with two executor processes of two cores and 1 GB. Executors are slow to start, so
 * the tests share them, and run in the order in which the cluster grows.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SparkClusterTest {
    private static final Problem CLOUDS = Problems.clouds(1, 4, 2100, 2000).withEta(0.2);
    private static final Options STEPS = Options.defaults().withMethod(Method.CYCLIC).withTolerance(0)
            .withMaxIterations(4);

    /** The executor of each task by stage, and the bytes of each cached block by executor. */
    private static final class Recorder extends SparkListener {
        final ConcurrentSkipListMap<Integer, List<String>> stages = new ConcurrentSkipListMap<>();
        final Map<String, Map<String, Long>> cached = new ConcurrentHashMap<>();

        @Override
        public void onTaskEnd(SparkListenerTaskEnd end) {
            stages.computeIfAbsent(end.stageId(), id -> new CopyOnWriteArrayList<>()).add(end.taskInfo().executorId());
        }

        @Override
        public void onBlockUpdated(SparkListenerBlockUpdated update) {
            BlockUpdatedInfo block = update.blockUpdatedInfo();
            if (block.blockId().isRDD()) {
                cached.computeIfAbsent(block.blockManagerId().executorId(), id -> new ConcurrentHashMap<>())
                        .merge(block.blockId().name(), block.memSize() + block.diskSize(), Math::max);
            }
        }
    }

    private SparkStandalone cluster;
    private SparkSession session;
    private int workers;

    @BeforeAll
    void start(@TempDir Path work) throws IOException {
        cluster = new SparkStandalone(work);
        session = cluster.session().getOrCreate();
    }

    @AfterAll
    void stop() {
        session.stop();
        cluster.close();
    }

    @Test
    @Order(1)
    void withNoExecutorTheTimeLimitEndsTheWait() {
        Options options = GreenkhornSpark.on(session, Options.defaults().withTimeLimit(Duration.ofSeconds(1)));
        assertThatThrownBy(() -> Greenkhorn.solve(Problems.clouds(1, 2, 5, 4), options))
                .isInstanceOf(DeviceUnavailableException.class)
                .hasMessageContainingAll("ran out of time", "no executor", "spark.executor.memory (1g)");
        assertThatThrownBy(() -> Greenkhorn.pairwise(Problem.of(Problems.measures(2, 2, 5, 4)), options))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining("no executor");
        SparkStandalone.await("the jobs are cancelled",
                () -> session.sparkContext().statusTracker().getActiveJobIds().length == 0);
    }

    /** The solve begins with no executor. One arrives during its first job, and the other after its first step. */
    @Test
    @Order(2)
    void everyCoreOfLateExecutorsIsUsed() throws TimeoutException {
        Recorder recorder = record();
        CompletableFuture<Void> first = CompletableFuture.runAsync(() -> {
            SparkStandalone.await("a job waits",
                    () -> session.sparkContext().statusTracker().getActiveJobIds().length > 0);
            growTo(1);
        });
        Solution solution = GreenkhornSpark.solve(session, CLOUDS, STEPS.withListener(progress -> {
            first.join();
            growTo(2);
        }));
        assertEveryCoreRanTheLastJob(recorder);
        assertThat(solution.engine()).contains("4 partitions");
        assertThat(solution.potentials().get(0))
                .containsExactly(Subject.ORACLE.solve(CLOUDS, STEPS).potentials().get(0), within(1e-10));
    }

    /** Each point has one of 40 kinds, which decide its costs. So the optimum is that of the 40 × 40 kinds. */
    @Test
    @Order(3)
    void eachExecutorHoldsOnlyItsShareOfALargeTensor() throws TimeoutException {
        growTo(2);
        int n = 6000;
        int kinds = 40;
        Random random = new Random(3);
        int[][] kind = {random.ints(n, 0, kinds).toArray(), random.ints(n, 0, kinds).toArray()};
        double[] costs = Problems.values(3, kinds, kinds);
        CostTensor tensor = CostTensor.view(new int[] {n, n}, (from, count, into, at) -> {
            for (int e = 0; e < count; e++) {
                into[at + e] = costs[kinds * kind[0][(int) (from + e) / n] + kind[1][(int) (from + e) % n]];
            }
        });
        double[] uniform = new double[n];
        Arrays.fill(uniform, 1.0 / n);
        double[][] merged = new double[2][kinds];
        for (int j = 0; j < n; j++) {
            merged[0][kind[0][j]] += uniform[j];
            merged[1][kind[1][j]] += uniform[j];
        }
        Recorder recorder = record();
        Solution solution = GreenkhornSpark.solve(session,
                Problem.of(tensor, List.of(Measure.ofWeights(uniform), Measure.ofWeights(uniform))).withEta(0.5),
                Options.defaults());
        Solution oracle = Subject.ORACLE.solve(Problem.of(CostTensor.of(new int[] {kinds, kinds}, costs),
                List.of(Measure.ofWeights(merged[0]), Measure.ofWeights(merged[1]))).withEta(0.5),
                Options.defaults().withTolerance(1e-12));
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(oracle.transportCost(), within(1e-6));
        assertEveryCoreRanTheLastJob(recorder);
        assertThat(recorder.cached).hasSize(2).allSatisfy((executor, blocks) -> assertThat(
                blocks.values().stream().mapToLong(Long::longValue).sum() / (8.0 * n * n)).isBetween(0.45, 0.55));
    }

    /** Twelve tasks find 32 kB of sums each, and a job may return 300 kB. */
    @Test
    @Order(4)
    void sumsTooLargeForTheDriverAreAddedOnTheExecutors() {
        growTo(2);
        Problem problem = Problems.clouds(4, 4, 4000, 4000).withEta(0.2);
        Options options = STEPS.withMaxIterations(1);
        SparkConf conf = session.sparkContext().conf().set("spark.default.parallelism", "12");
        try {
            Solution onDriver = GreenkhornSpark.solve(session, problem, options);
            conf.set("spark.driver.maxResultSize", "300k");
            Solution onExecutors = GreenkhornSpark.solve(session, problem, options);
            assertThat(onExecutors.engine()).contains("12 partitions");
            assertSameBits(onExecutors, onDriver);
        } finally {
            conf.remove("spark.default.parallelism").remove("spark.driver.maxResultSize");
        }
    }

    /** The executor takes cached blocks with it, and under this limit on results, the files of a shuffle too. */
    @Test
    @Order(5)
    void killingAnExecutorMidSolveChangesNothing() {
        growTo(2);
        Problem problem = Problems.tensor(5, 2100, 2000).withEta(0.1);
        Options options = STEPS.withBatch(Batch.percent(60));
        Solution undisturbed = GreenkhornSpark.solve(session, problem, options);
        assertThat(SparkStandalone.executors()).hasSize(2);

        ProcessHandle victim = SparkStandalone.executors().get(0);
        session.sparkContext().conf().set("spark.driver.maxResultSize", "200k");
        // The signal lands as the next job is being handed out.
        Solution disturbed = GreenkhornSpark.solve(session, problem, options.withListener(progress -> {
            if (progress.iterations() == 1) {
                CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS).execute(victim::destroyForcibly);
            }
        }));
        assertThat(victim.isAlive()).isFalse();
        assertSameBits(disturbed, undisturbed);
        assertThat(disturbed.transportCost())
                .isCloseTo(Subject.ORACLE.solve(problem, options).transportCost(), within(1e-9));
    }

    /** Spark starts with no executor, and asks for a second one only if more tasks wait than the first can run. */
    @Test
    @Order(6)
    void dynamicAllocationIsGivenReasonToGrow() throws TimeoutException {
        addWorkers(2);
        session.stop();
        session = cluster.session().config("spark.dynamicAllocation.enabled", "true")
                .config("spark.executor.cores", SparkStandalone.CORES_A_WORKER).getOrCreate();
        Recorder recorder = record();
        GreenkhornSpark.solve(session, CLOUDS, STEPS.withListener(progress -> growTo(2)));
        assertEveryCoreRanTheLastJob(recorder);
    }

    private synchronized void addWorkers(int count) {
        for (; workers < count; workers++) {
            cluster.addWorker();
        }
    }

    private void growTo(int executors) {
        addWorkers(executors);
        SparkStandalone.await(executors + " executors register",
                () -> session.sparkContext().statusTracker().getExecutorInfos().length > executors);
    }

    private Recorder record() {
        Recorder recorder = new Recorder();
        session.sparkContext().addSparkListener(recorder);
        return recorder;
    }

    private void assertEveryCoreRanTheLastJob(Recorder recorder) throws TimeoutException {
        session.sparkContext().listenerBus().waitUntilEmpty();
        assertThat(recorder.stages.lastEntry().getValue().stream()
                .collect(Collectors.groupingBy(executor -> executor, Collectors.counting())).values())
                .as("the tasks of each executor").containsExactly(2L, 2L);
    }

    private static void assertSameBits(Solution found, Solution expected) {
        for (int k = 0; k < 2; k++) {
            assertThat(found.potentials().get(k)).containsExactly(expected.potentials().get(k));
        }
        assertThat(found.transportCost()).isEqualTo(expected.transportCost());
        assertThat(found.marginalError()).isEqualTo(expected.marginalError());
    }
}
