package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.spark.GreenkhornSpark;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

/** Two executor processes on loopback, under Kryo, as many clusters have it. */
class SparkClusterTest {
    private static List<ProcessHandle> executors() {
        return ProcessHandle.current().children().filter(ProcessHandle::isAlive)
                .filter(child -> child.info().command().orElse("").endsWith("java")).toList();
    }

    /** A worker starts an executor from an installation, so one is made of links to the tests' own jars. */
    private static String install() throws IOException {
        Path jars = Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
        Files.writeString(jars.resolveSibling("RELEASE"), "");
        List<String> folders = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            Path link = jars.resolve(Path.of(entry).getFileName());
            if (Files.isDirectory(Path.of(entry))) {
                folders.add(entry);
            } else {
                Files.deleteIfExists(link);
                Files.createSymbolicLink(link, Path.of(entry));
            }
        }
        return String.join(File.pathSeparator, folders);
    }

    @Test
    void killingAnExecutorMidSolveChangesNothing() throws Exception {
        try (SparkSession session = SparkSession.builder().master("local-cluster[2,1,1024]").appName("test")
                .config("spark.driver.host", "127.0.0.1").config("spark.ui.enabled", "false")
                .config("spark.default.parallelism", "4").config("spark.executor.extraClassPath", install())
                .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer").getOrCreate()) {
            long deadline = System.nanoTime() + 120_000_000_000L;
            while (session.sparkContext().getExecutorIds().size() < 2) {
                assertThat(System.nanoTime()).as("two executors register").isLessThan(deadline);
                Thread.sleep(100);
            }
            Problem problem = Problems.clouds(1, 2, 400, 300).withEta(0.02);
            Options options = Options.defaults().withTolerance(1e-10);
            Solution undisturbed = GreenkhornSpark.solve(session, problem, options);
            assertThat(executors()).hasSize(2);

            ProcessHandle victim = executors().get(0);
            // The signal lands as the next job is being handed out.
            Solution disturbed = GreenkhornSpark.solve(session, problem, options.withListener(progress -> {
                if (progress.iterations() == undisturbed.iterations() / 2) {
                    CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS).execute(victim::destroyForcibly);
                }
            }));
            assertThat(victim.isAlive()).isFalse();
            assertThat(disturbed.potentials().get(0)).containsExactly(undisturbed.potentials().get(0));
            assertThat(disturbed.transportCost()).isEqualTo(undisturbed.transportCost())
                    .isCloseTo(Subject.ORACLE.solve(problem, options).transportCost(), within(1e-9));
        }
    }
}
