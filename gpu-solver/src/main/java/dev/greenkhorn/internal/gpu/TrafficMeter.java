package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.Traffic;
import java.util.function.Supplier;

/** Counts and times what one program does with its device. Timed calls must not be nested. One thread at a time. */
public final class TrafficMeter {
    private static final double NANOS_IN_A_SECOND = 1e9;

    private Traffic counts = Traffic.NONE;
    private long waitNanos;
    private long compileNanos;

    public void count(Traffic more) {
        counts = counts.plus(more);
    }

    /** Makes a call that waits for kernels or copies. */
    public <T> T waiting(Supplier<T> call) {
        long start = System.nanoTime();
        try {
            return call.get();
        } finally {
            waitNanos += System.nanoTime() - start;
        }
    }

    /** Makes a call that starts the device or compiles. */
    public <T> T compiling(Supplier<T> call) {
        long start = System.nanoTime();
        try {
            return call.get();
        } finally {
            compileNanos += System.nanoTime() - start;
        }
    }

    public TimedTraffic total() {
        return new TimedTraffic(counts.launches(), counts.waits(), counts.bytesToDevice(), counts.bytesFromDevice(),
                waitNanos / NANOS_IN_A_SECOND, compileNanos / NANOS_IN_A_SECOND);
    }
}
