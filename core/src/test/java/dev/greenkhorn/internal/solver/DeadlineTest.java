package dev.greenkhorn.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.engine.Stop;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class DeadlineTest {
    private static Optional<Stop> afterAnHour(boolean cancelled, Duration limit) {
        long started = System.nanoTime() - Duration.ofHours(1).toNanos();
        return new Deadline(() -> cancelled, Thread.currentThread(), Optional.of(limit), started).reached();
    }

    @Test
    void theTimeCountsFromTheStart() {
        assertThat(afterAnHour(false, Duration.ofMinutes(59))).contains(Stop.TIME_LIMIT);
        assertThat(afterAnHour(false, Duration.ofDays(1_000_000))).isEmpty();
    }

    @Test
    void cancellationTakesPrecedence() {
        assertThat(afterAnHour(true, Duration.ZERO)).contains(Stop.CANCELLED);
    }
}
