package dev.greenkhorn.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class DeadlineTest {
    private final AtomicLong seconds = new AtomicLong();
    private final AtomicBoolean cancelled = new AtomicBoolean();

    private Deadline limit(long limit) {
        return Deadline.start(cancelled::get, Optional.of(Duration.ofSeconds(limit)),
                () -> seconds.get() * 1_000_000_001);
    }

    private boolean abandonsAt(Deadline deadline, long time) {
        seconds.set(time);
        try {
            return deadline.enforce(() -> {
                Cutoff.check();
                return false;
            });
        } catch (Overdue cut) {
            return true;
        }
    }

    @Test
    void theTimeCountsFromTheStart() {
        seconds.set(1000);
        Deadline deadline = limit(60);
        seconds.set(1059);
        assertThat(deadline.reached()).isEmpty();
        seconds.set(1060);
        assertThat(deadline.reached()).contains(Stop.TIME_LIMIT);
    }

    @Test
    void cancellationTakesPrecedence() {
        cancelled.set(true);
        assertThat(limit(0).reached()).contains(Stop.CANCELLED);
    }

    @Test
    void theGraceIsHalfTheLimitAndNeverVeryShort() {
        Deadline none = limit(0);
        Deadline minute = limit(60);
        assertThat(abandonsAt(none, 2)).isFalse();
        assertThat(abandonsAt(none, 3)).isTrue();
        assertThat(abandonsAt(minute, 89)).isFalse();
        assertThat(abandonsAt(minute, 91)).isTrue();
    }

    @Test
    void onceCancelledExtrasHaveOnlyTheShortestGrace() {
        Deadline job = limit(1000);
        Deadline extras = job.forExtras();
        cancelled.set(true);
        assertThat(abandonsAt(job, 100) || abandonsAt(extras, 100)).isFalse();
        assertThat(abandonsAt(extras, 104)).isTrue();
        assertThat(abandonsAt(job, 149)).isFalse();
        assertThat(abandonsAt(job, 151)).isTrue();
    }

    @Test
    void everyThreadIsStoppedAndNoneAfterTheJob() {
        Deadline deadline = limit(0);
        seconds.set(10);
        AtomicInteger begun = new AtomicInteger();
        AtomicInteger passed = new AtomicInteger();
        assertThatThrownBy(() -> deadline.enforce(() -> {
            Cutoff.inParallel(64, task -> {
                begun.incrementAndGet();
                Cutoff.check();
                passed.incrementAndGet();
            });
            return 0;
        })).isInstanceOf(Overdue.class);
        assertThat(begun).hasValue(64);
        assertThat(passed).hasValue(0);
        Cutoff.inParallel(64, task -> Cutoff.check());
    }
}
