package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.master.Master;
import org.apache.spark.deploy.worker.Worker;
import org.apache.spark.rpc.RpcEnv;
import org.apache.spark.sql.SparkSession;
import scala.Option;

/** A standalone master on loopback, in this JVM. Each worker that is added starts one executor process of 1 GB. */
final class SparkStandalone implements AutoCloseable {
    static final int CORES_A_WORKER = 2;

    private static final String LOOPBACK = "127.0.0.1";

    private final SparkConf conf = new SparkConf().set("spark.master.rest.enabled", "false");
    private final List<RpcEnv> daemons = new ArrayList<>();
    private final Path work;
    private final String classPath = install();
    private final String url;

    SparkStandalone(Path work) throws IOException {
        this.work = work;
        daemons.add(Master.startRpcEnvAndEndpoint(LOOPBACK, 0, 0, conf)._1());
        url = daemons.get(0).address().toSparkURL();
    }

    void addWorker() {
        daemons.add(Worker.startRpcEnvAndEndpoint(LOOPBACK, 0, 0, CORES_A_WORKER, 1024, new String[] {url},
                work.resolve("worker" + daemons.size()).toString(), Option.apply(daemons.size()), conf,
                Option.empty()));
    }

    /** Under Kryo, as many clusters have it. A fetch from a dead executor is not tried again, to save time. */
    SparkSession.Builder session() {
        return SparkSession.builder().master(url).appName("test").config("spark.driver.host", LOOPBACK)
                .config("spark.ui.enabled", "false").config("spark.executor.extraClassPath", classPath)
                .config("spark.executor.extraJavaOptions", "-XX:+UseSerialGC -XX:TieredStopAtLevel=1")
                .config("spark.shuffle.io.maxRetries", "0")
                .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer");
    }

    static List<ProcessHandle> executors() {
        return ProcessHandle.current().children().filter(ProcessHandle::isAlive)
                .filter(child -> child.info().command().orElse("").endsWith("java")).toList();
    }

    static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + 180_000_000_000L;
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime()).as(what).isLessThan(deadline);
            LockSupport.parkNanos(50_000_000);
        }
    }

    @Override
    public void close() {
        // The workers go first, or they would try to reach the master again.
        for (int d = daemons.size() - 1; d >= 0; d--) {
            daemons.get(d).shutdown();
            daemons.get(d).awaitTermination();
        }
        executors().forEach(ProcessHandle::destroyForcibly);
        await("the executors end", () -> executors().isEmpty());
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
}
