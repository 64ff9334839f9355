package dev.greenkhorn.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Decision.Topic;
import java.util.List;
import org.junit.jupiter.api.Test;

class DecisionLogTest {
    private final DecisionLog log = new DecisionLog();

    @Test
    void decisionsKeepTheirOrderAndStepAndARepeatIsDropped() {
        log.record(Topic.METHOD, "L-BFGS", "it is first");
        log.reachedStep(7);
        log.reachedStep(2);
        log.record(Topic.DEVICE, "cpu", "it was named");
        log.record(Topic.METHOD, "L-BFGS", "it is first");
        log.record(Topic.METHOD, "Newton", "it is faster");

        assertThat(log.decisions()).extracting(Decision::choice, Decision::step)
                .containsExactly(tuple("L-BFGS", 0L), tuple("cpu", 7L), tuple("Newton", 7L));
    }

    @Test
    void aLongSolveKeepsItsFirstAndLatestDecisionsAndCountsTheRest() {
        for (int i = 0; i < 1000; i++) {
            log.record(Topic.ETA, Integer.toString(i), "why");
            if (i == 500) {
                log.record(Topic.PRECISION, "double", "why");
            }
        }

        List<Decision> kept = log.decisions();
        assertThat(kept).hasSize(DecisionLog.KEPT_FIRST + DecisionLog.KEPT_LATEST + 1);
        assertThat(kept).extracting(Decision::choice).startsWith("0").endsWith("999")
                .containsSequence("47", "double", "984");
        assertThat(kept).filteredOn(decision -> !decision.reason().equals("why")).singleElement()
                .extracting(Decision::reason).asString().contains("936 earlier decisions");
    }
}
