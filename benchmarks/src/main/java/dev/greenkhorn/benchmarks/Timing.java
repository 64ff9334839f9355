package dev.greenkhorn.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;

/** The median time of a task, and its last result. */
record Timing<T>(double seconds, T result) {
    private static final int FEWEST_RUNS = 3;

    /** Spends the budget of seconds on warming up, and again on timing. */
    static <T> Timing<T> warm(Supplier<T> task, double budget) {
        median(task, budget, 1);
        return median(task, budget, FEWEST_RUNS);
    }

    private static <T> Timing<T> median(Supplier<T> task, double budget, int fewest) {
        List<Double> times = new ArrayList<>();
        double spent = 0;
        while (true) {
            long start = System.nanoTime();
            T result = task.get();
            double seconds = (System.nanoTime() - start) / 1e9;
            times.add(seconds);
            spent += seconds;
            if (spent >= budget && times.size() >= fewest) {
                Collections.sort(times);
                return new Timing<>(times.get(times.size() / 2), result);
            }
        }
    }
}
