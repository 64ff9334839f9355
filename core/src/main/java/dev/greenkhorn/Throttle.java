package dev.greenkhorn;

import java.time.Duration;
import java.util.function.Consumer;

/** Passes some of a solve's steps on to a listener, by the solve's own clock. */
final class Throttle implements Consumer<Progress> {
    private final double period;
    private final Consumer<Progress> listener;
    private double last;
    private double due;

    Throttle(Duration delay, Duration period, Consumer<Progress> listener) {
        this.period = seconds(period);
        this.listener = listener;
        due = seconds(delay);
    }

    @Override
    public void accept(Progress progress) {
        double now = progress.seconds();
        // A clock that has gone back is that of the job's next solve.
        if (now >= due || now < last) {
            last = now;
            due = now + period;
            listener.accept(progress);
        }
    }

    private static double seconds(Duration duration) {
        return duration.getSeconds() + duration.getNano() * 1e-9;
    }
}
