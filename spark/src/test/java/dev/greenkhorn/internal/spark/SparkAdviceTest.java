package dev.greenkhorn.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.ExecutionException;
import org.apache.spark.SparkException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What needs no running Spark: the messages, and the number of tasks. */
class SparkAdviceTest {
    @ParameterizedTest
    @CsvSource({"yarn, spark-yarn", "k8s://https://127.0.0.1:1, spark-kubernetes", "sc://127.0.0.1, Spark Connect"})
    void aMasterThatCannotBeReachedFromThisClassPathIsRefusedByName(String master, String lack) {
        assertThatThrownBy(() -> Advice.checkMaster(master)).hasMessageContainingAll(lack, "spark-submit");
    }

    @ParameterizedTest
    @CsvSource({"java.lang.UnsupportedClassVersionError: dev/greenkhorn/Device, Java 17",
        "java.lang.ClassNotFoundException: dev.greenkhorn.internal.spark.SliceTask, spark.jars",
        "java.lang.OutOfMemoryError: Java heap space, spark.executor.memory"})
    void aTasksFailureComesWithItsRemedy(String cause, String remedy) {
        String message = Advice.failure(new ExecutionException(new SparkException("Job aborted\n\t" + cause)));
        assertThat(message).startsWith("Spark failed: Job aborted; ").contains(remedy).hasLineCount(1);
    }

    @Test
    void aPassGetsATaskForEachSlotUnlessTheyWouldBeTooShortOrTooLong() {
        assertThat(TaskCount.of(6000.0 * 6000, 6000, 16)).isEqualTo(16);
        assertThat(TaskCount.of(6000.0 * 6000, 6000, 1000)).isEqualTo(18);
        assertThat(TaskCount.of(100, 10, 16)).isEqualTo(2);
        assertThat(TaskCount.of(1e12, 1e6, 16)).isEqualTo(256);
        assertThat(TaskCount.of(1e12, 1e6, 1000)).isEqualTo(1000);
    }
}
