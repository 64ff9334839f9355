package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.spark.GreenkhornSpark;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockId;
import org.junit.jupiter.api.Test;

/** The embedded Spark, and a session on it. Expected values are the oracle's, or closed forms. */
class SparkSessionTest {
    private static final Options SPARK = Options.defaults().withDevice(Device.of("spark")).withTolerance(1e-10);

    /** The engine starts Spark, so the session has the engine's settings. */
    private static SparkSession session() {
        Greenkhorn.solve(Problems.clouds(1, 1, 2, 2), SPARK);
        return SparkSession.builder().getOrCreate();
    }

    @Test
    void theEmbeddedSparkKeepsToLoopbackAndHasNoWebUi() {
        SparkSession session = session();
        assertThat(session.sparkContext().uiWebUrl().isEmpty()).isTrue();
        assertThat(session.conf().get("spark.driver.bindAddress")).isEqualTo("127.0.0.1");
    }

    @Test
    void pointsComeFromADataset() {
        SparkSession session = session();
        Dataset<Row> table = session.range(3).selectExpr("id as x", "id * 0.5 as y", "id + 1 as w", "'a' as name",
                "nullif(id, 1) as gap");
        Solution solution = GreenkhornSpark.solve(session, Problem.of(GreenkhornSpark.weighted(table, "w", "x", "y"),
                GreenkhornSpark.uniform(table.limit(1), "x", "y")), Options.defaults());
        assertThat(solution.transportCost()).isCloseTo(2 * 1.25 + 3 * 5, within(1e-9));
        assertThat(solution.engine()).startsWith("spark");
        assertThatThrownBy(() -> GreenkhornSpark.uniform(table, "name"))
                .hasMessageContaining("no numeric column 'name'");
        assertThatThrownBy(() -> GreenkhornSpark.uniform(table, "gap")).hasMessageContaining("row 2");
    }

    @Test
    void pairwiseSolvesEachSelfTermOnce() {
        List<Measure> measures = Problems.measures(2, 2, 9, 12, 7, 10);
        Pairwise found = Greenkhorn.pairwise(Problem.of(measures).withEta(0.05).withUnbalanced(2), SPARK);
        assertThat(found.engine()).startsWith("spark");
        assertThat(found.solves()).isEqualTo(10);
        assertThat(found.at(1, 3).orElseThrow()).isCloseTo(Greenkhorn.divergence(
                Problem.of(measures.get(1), measures.get(3)).withEta(0.05).withUnbalanced(2),
                SPARK.withDevice(Device.REFERENCE)).value(), within(1e-12));
    }

    /** On a line the optimum matches the points in order, here each to the one 0.25 above it. */
    @Test
    void atEtaZeroSparkFindsTheStartOfTheExactSolver() {
        Solution solution = Greenkhorn.solve(Problem.of(Measure.uniform(new double[][] {{0}, {2}, {1}, {3}}),
                Measure.uniform(new double[][] {{3.25}, {0.25}, {1.25}, {2.25}})).withEta(0), SPARK);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(0.0625, within(1e-14));
        assertThat(solution.engine()).contains("spark");
    }

    @Test
    void aLinearTimeSolveIsSpreadOnlyIfSparkIsInsistedOn() {
        Problem line = Problems.clouds(4, 1, 2500, 2500).withEta(0.1);
        Options options = SPARK.withTolerance(1e-6);
        Solution spread = Greenkhorn.solve(line, options);
        assertThat(spread.engine()).startsWith("spark");
        assertThat(spread.notes()).anyMatch(note -> note.contains("linear time") && note.contains("auto"));

        for (Options auto : List.of(Options.defaults(), options.keepingLinearSolvesLocal())) {
            Solution kept = Greenkhorn.solve(line, auto);
            assertThat(kept.engine()).doesNotContain("spark").contains("latent grid");
            assertThat(kept.transportCost()).isCloseTo(spread.transportCost(), within(1e-6));
        }
        assertThat(Greenkhorn.solve(Problems.clouds(4, 5, 9, 8), options.keepingLinearSolvesLocal()).engine())
                .startsWith("spark");
    }

    @Test
    void aLinearTimeSolveTooLargeForSparkIsRefusedWithTheWayOut() {
        Problem line = Problems.clouds(5, 1, 13_000, 13_000, 13_000).withEta(0.3);
        assertThatThrownBy(() -> Greenkhorn.solve(line, SPARK.withTolerance(1e-6)))
                .hasMessageContainingAll("too large", "device auto");
        assertThat(Greenkhorn.solve(line, SPARK.withTolerance(1e-6).keepingLinearSolvesLocal()).converged()).isTrue();
    }

    /** Three blocks on two tasks, so one task adds up two. A batch of either marginal crosses the blocks. */
    @Test
    void aTaskTakesSeveralBlocksOfATensor() {
        Problem problem = Problems.tensor(6, 1801, 1700).withEta(0.1);
        Options options = SPARK.withMethod(Method.CYCLIC).withBatch(Batch.percent(60)).withMaxIterations(4);
        Solution solution = Greenkhorn.solve(problem, options);
        Solution oracle = Subject.ORACLE.solve(problem, options);
        for (int k = 0; k < 2; k++) {
            assertThat(solution.potentials().get(k)).containsExactly(oracle.potentials().get(k), within(1e-10));
        }
        assertThat(solution.transportCost()).isCloseTo(oracle.transportCost(), within(1e-10));
    }

    /** Each step sends 160 kB of potentials, and gets more back, so keeping any of them would show. */
    @Test
    void memoryAndBroadcastsDoNotGrowWithTheSteps() {
        session();
        List<long[]> held = new ArrayList<>();
        Greenkhorn.solve(Problems.clouds(3, 1, 2, 20_000).withEta(1e-6), SPARK.withMethod(Method.CYCLIC)
                .withMaxIterations(200).withListener(progress -> {
                    if (progress.iterations() == 50 || progress.iterations() == 200) {
                        held.add(held());
                    }
                }));
        assertThat(held.get(1)[0]).as("broadcast blocks").isLessThanOrEqualTo(held.get(0)[0]).isLessThan(12);
        assertThat(held.get(1)[1] - held.get(0)[1]).as("bytes of heap").isLessThan(8_000_000);
    }

    /** Spark drops each job's own broadcast after a collection, on a thread of its own, so this waits for it. */
    private static long[] held() {
        long[] least = {Long.MAX_VALUE, Long.MAX_VALUE};
        for (int round = 0; round < 8; round++) {
            System.gc();
            least[1] = Math.min(least[1], Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
            LockSupport.parkNanos(250_000_000);
            least[0] = Math.min(least[0], SparkEnv.get().blockManager().getMatchingBlockIds(BlockId::isBroadcast)
                    .size());
        }
        return least;
    }
}
