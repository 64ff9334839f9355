package dev.greenkhorn.internal.spark;

import dev.greenkhorn.DeviceUnavailableException;
import java.io.File;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Finds the Spark context to run on. A process has one: the caller's, or else one that is started here and kept. */
public final class Sessions {
    private static final String LOOPBACK = "127.0.0.1";

    private static @Nullable JavaSparkContext context;
    private static @Nullable FutureTask<JavaSparkContext> starting;

    private Sessions() {}

    /** Runs on the caller's context from here on. */
    public static synchronized void use(SparkContext given) {
        if (given.isStopped()) {
            throw new DeviceUnavailableException("the Spark session has been stopped");
        }
        context = JavaSparkContext.fromSparkContext(given);
    }

    /** The context. Starting one waits for the master, but only until the solve is overdue. */
    static JavaSparkContext context(BooleanSupplier overdue) {
        String master = master();
        FutureTask<JavaSparkContext> start;
        synchronized (Sessions.class) {
            if (context != null && !context.sc().isStopped()) {
                return context;
            }
            if (starting == null || starting.isDone()) {
                Advice.checkMaster(master);
                starting = new FutureTask<>(Sessions::start);
                Thread thread = new Thread(starting, "greenkhorn-spark-start");
                thread.setDaemon(true);
                thread.start();
            }
            start = starting;
        }
        return call(() -> Waiting.until(start, () -> !master.startsWith("local"), overdue,
                () -> Advice.noMaster(master)));
    }

    private static JavaSparkContext start() {
        SparkContext started = SparkContext.getOrCreate(configuration());
        use(started);
        return JavaSparkContext.fromSparkContext(started);
    }

    static String master() {
        return new SparkConf().get("spark.master", "local[*]");
    }

    /** Calls Spark, whose failures are checked exceptions that Scala does not declare. */
    static <T> T call(Callable<T> call) {
        try {
            return call.call();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new DeviceUnavailableException("Spark's job was interrupted", e);
        } catch (DeviceUnavailableException e) {
            throw e;
        } catch (Exception e) {
            throw new DeviceUnavailableException(Advice.failure(e), e);
        }
    }

    /** Whatever spark-submit or the system properties set is kept. */
    private static SparkConf configuration() {
        SparkConf conf = new SparkConf().setMaster(master()).setIfMissing("spark.app.name", "greenkhorn")
                .setIfMissing("spark.ui.showConsoleProgress", "false")
                // A solve is hundreds of jobs, whose records and code would pile up on the driver.
                .setIfMissing("spark.ui.retainedJobs", "50").setIfMissing("spark.ui.retainedStages", "50")
                .setIfMissing("spark.cleaner.periodicGC.interval", "1min")
                .setIfMissing("spark.driver.maxResultSize", "0");
        if (master().startsWith("local")) {
            conf.setIfMissing("spark.driver.host", LOOPBACK).setIfMissing("spark.driver.bindAddress", LOOPBACK)
                    .setIfMissing("spark.ui.enabled", "false");
        }
        return master().matches("local(\\[.*)?") ? conf : conf.setIfMissing("spark.jars", jars());
    }

    /** Ours and LWJGL's, from the class path and from the lib folder of the command line's jar. */
    private static String jars() {
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1)).map(File::new)
                .flatMap(entry -> !entry.getName().equals("greenkhorn-cli.jar") ? Stream.of(entry)
                        : Stream.ofNullable(new File(entry.getParentFile(), "lib").listFiles()).flatMap(Arrays::stream))
                .filter(file -> file.getName().matches("(greenkhorn|lwjgl).*\\.jar"))
                .map(file -> file.toURI().toString()).collect(Collectors.joining(","));
    }
}
