package dev.greenkhorn.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The expected stages are η·3ⁿ, up to where a typical cost is 25 times the stage. */
class EpsilonScheduleTest {
    private static List<Double> stages(EpsilonSchedule schedule) {
        List<Double> stages = new ArrayList<>();
        for (EpsilonSchedule left = schedule; !left.isEmpty(); left = left.longerBy(-1)) {
            stages.add(left.eta());
        }
        assertThat(stages).hasSize(schedule.stages());
        return stages;
    }

    @Test
    void fallsByThreeFromTheFirstEasyStage() {
        assertThat(stages(EpsilonSchedule.forCost(1000, 2))).containsExactly(54.0, 18.0, 6.0);
        assertThat(stages(EpsilonSchedule.forCost(51, 2))).containsExactly(6.0);
        assertThat(stages(EpsilonSchedule.forCost(49, 2))).isEmpty();
        assertThat(stages(EpsilonSchedule.forCost(1e-9, 2))).isEmpty();
        assertThat(stages(EpsilonSchedule.forCost(1e300, 1e-300))).hasSize(30);
    }

    @Test
    void growsAndShrinksAtItsStart() {
        EpsilonSchedule schedule = EpsilonSchedule.forCost(51, 2);
        assertThat(stages(schedule.longerBy(2))).containsExactly(54.0, 18.0, 6.0);
        assertThat(schedule.longerBy(2).eta()).isEqualTo(54);
        assertThat(schedule.longerBy(-5).eta()).isEqualTo(2);
        assertThat(schedule.isLongest()).isFalse();
        assertThat(schedule.longerBy(100).isLongest()).isTrue();
    }

    @Test
    void leavesOutTheStagesAboveAWarmStart() {
        EpsilonSchedule schedule = EpsilonSchedule.forCost(1e6, 1);
        // log(243)/log(3) rounds to just under 5.
        assertThat(stages(schedule.notAbove(243))).containsExactly(243.0, 81.0, 27.0, 9.0, 3.0);
        assertThat(stages(schedule.notAbove(8))).containsExactly(3.0);
        assertThat(stages(schedule.notAbove(0.1))).isEmpty();
        assertThat(stages(schedule.notAbove(Double.POSITIVE_INFINITY))).hasSize(10);
    }
}
