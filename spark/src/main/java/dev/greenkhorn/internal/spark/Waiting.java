package dev.greenkhorn.internal.spark;

import dev.greenkhorn.DeviceUnavailableException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Waits for Spark, but never in silence or past the solve's limits while nothing is running. */
final class Waiting {
    private static final Logger LOG = LoggerFactory.getLogger(Waiting.class);
    private static final long POLL_MILLIS = 200;
    /** An executor takes several seconds to start. Each later warning comes after four times as long. */
    private static final long FIRST_WARNING_MILLIS = 15_000;

    private Waiting() {}

    /**
     * The result of some work. Work that is running is always awaited, since the solve needs it for its result so far.
     *
     * @param stuck whether the work lacks something that it needs to run
     * @param overdue whether the solve is cancelled or out of time
     * @param lack says what is lacking, and what to check
     */
    static <T> T until(Future<T> work, BooleanSupplier stuck, BooleanSupplier overdue, Supplier<String> lack)
            throws InterruptedException, ExecutionException {
        long waited = 0;
        long warning = FIRST_WARNING_MILLIS;
        while (true) {
            try {
                return work.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException e) {
                if (!stuck.getAsBoolean()) {
                    continue;
                }
            }
            if (overdue.getAsBoolean()) {
                throw new DeviceUnavailableException("the solve was cancelled or ran out of time while waiting: "
                        + lack.get());
            }
            waited += POLL_MILLIS;
            if (waited >= warning) {
                LOG.warn("still waiting after {} s: {}", waited / 1000, lack.get());
                warning *= 4;
            }
        }
    }
}
