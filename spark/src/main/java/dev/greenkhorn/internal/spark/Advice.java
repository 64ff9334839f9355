package dev.greenkhorn.internal.spark;

import dev.greenkhorn.DeviceUnavailableException;
import java.util.concurrent.ExecutionException;
import org.apache.spark.SparkConf;

/** What to tell a user whose cluster lacks something. */
public final class Advice {
    /** Why Spark Connect cannot be used. */
    public static final String CONNECT = "Spark Connect has no RDDs or broadcasts, which Greenkhorn needs; start the"
            + " program with spark-submit on the cluster, in a classic session";

    private Advice() {}

    /** Refuses a master that this class path cannot reach. */
    static void checkMaster(String master) {
        if (master.startsWith("sc://")) {
            throw new DeviceUnavailableException(CONNECT);
        } else if (master.equals("yarn") && lacks("org.apache.spark.scheduler.cluster.YarnClusterManager")) {
            throw new DeviceUnavailableException("YARN needs Spark's spark-yarn module, which is not on the class"
                    + " path; start Greenkhorn with the cluster's own spark-submit, with HADOOP_CONF_DIR set");
        } else if (master.startsWith("k8s://")
                && lacks("org.apache.spark.scheduler.cluster.k8s.KubernetesClusterManager")) {
            throw new DeviceUnavailableException("Kubernetes needs Spark's spark-kubernetes module, which is not on"
                    + " the class path; start Greenkhorn with a full Spark's spark-submit, and set"
                    + " spark.kubernetes.container.image to an image with Java 17 or later");
        }
    }

    static String noMaster(String master) {
        return "Spark's master " + master + " has not accepted the application; check that address, and that it"
                + " runs this version of Spark";
    }

    static String noExecutor(SparkConf conf) {
        String master = conf.get("spark.master");
        String room = master.equals("yarn") ? "the YARN queue has room"
                : master.startsWith("k8s://") ? "Kubernetes can pull the image and has room for a pod"
                : "a worker is alive and has room";
        return "Spark has granted no executor on " + master + "; check that " + room + " for spark.executor.memory ("
                + conf.get("spark.executor.memory", "1g") + ") and spark.executor.cores, and that executors can reach"
                + " spark.driver.host (" + conf.get("spark.driver.host", "not set") + ")";
    }

    /** The first line of a failure of Spark's, and what would mend it. */
    static String failure(Exception failure) {
        Throwable cause = failure instanceof ExecutionException && failure.getCause() != null ? failure.getCause()
                : failure;
        String message = String.valueOf(cause.getMessage());
        return "Spark failed: " + message.lines().findFirst().orElse("") + "; " + remedy(message);
    }

    private static String remedy(String message) {
        if (message.contains("UnsupportedClassVersionError")) {
            return "the executors need Java 17 or later: set spark.executorEnv.JAVA_HOME, or use a newer image";
        } else if (message.matches("(?s).*(ClassNotFoundException|NoClassDefFoundError): dev.greenkhorn.*")) {
            return "the executors need Greenkhorn's jars: list them in spark.jars";
        } else if (message.contains("OutOfMemoryError")) {
            return "raise spark.executor.memory, or lower spark.executor.cores";
        } else if (message.contains("spark.driver.maxResultSize")) {
            return "raise that limit to 64 bytes for each point";
        }
        return "check the master's address, and the executors' logs";
    }

    private static boolean lacks(String className) {
        return SparkConf.class.getResource("/" + className.replace('.', '/') + ".class") == null;
    }
}
