package dev.greenkhorn.cli.report;

import dev.greenkhorn.Options;
import dev.greenkhorn.Progress;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.Function;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar with the error and the time left. A solve that ends at once never shows it, nor loads its classes. */
final class ProgressDisplay {
    private static final double FIRST_SECONDS = 0.5;
    private static final int REDRAW_MILLIS = 200;
    private static final int WIDTH = 78;
    private static final double LONGEST_FORECAST = 100 * 3600;

    private final PrintWriter err;
    private final TimeEstimate forecast;
    private double due = FIRST_SECONDS;
    private @Nullable ProgressBar bar;
    private boolean closed;

    private ProgressDisplay(Options options, PrintWriter err) {
        this.err = err;
        this.forecast = new TimeEstimate(options);
    }

    /** Runs a job, under a bar if there is a terminal. */
    static <T> T show(Options options, PrintWriter err, Function<Options, T> job) {
        if (!Terminal.isStandardError()) {
            return job.apply(options);
        }
        ProgressDisplay display = new ProgressDisplay(options, err);
        try {
            return job.apply(options.plusListener(display::step));
        } finally {
            display.close();
        }
    }

    private void step(Progress progress) {
        double seconds = progress.seconds();
        if (seconds < due) {
            return;
        }
        due = seconds + REDRAW_MILLIS / 1000.0;
        forecast.add(seconds, progress.iterations(), progress.marginalError());
        long left = (long) Math.ceil(forecast.secondsLeft());
        String status = String.format(Locale.ROOT, "error %.1e, ", progress.marginalError()) + (left > LONGEST_FORECAST
                ? "?:??:??" : String.format(Locale.ROOT, "%d:%02d:%02d", left / 3600, left / 60 % 60, left % 60))
                + " left";
        if (bar == null) {
            bar = new ProgressBarBuilder().setTaskName("solving").setInitialMax(100).setStyle(ProgressBarStyle.ASCII)
                    .hideEta().continuousUpdate().setUpdateIntervalMillis(REDRAW_MILLIS)
                    .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH)).build();
        }
        bar.setExtraMessage(status).stepTo((long) (100 * forecast.done()));
    }

    private synchronized void draw(String line) {
        if (!closed) {
            err.print("\r" + line + "\033[K");
            err.flush();
        }
    }

    private void close() {
        if (bar != null) {
            synchronized (this) {
                draw("");
                closed = true;
            }
            bar.close();
        }
    }
}
