package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.EngineProvider;

/**
 * How fast a device is.
 *
 * @param singleRate the plain entries of a {@link Demand} that it sums in a second, in single precision
 * @param doubleRate the same in double precision
 * @param latency the seconds of a step that has next to nothing to sum
 */
public record Speed(double singleRate, double doubleRate, double latency) {
    /** One core with vector instructions (PassBenchmark). It stands for the CPU until that has been measured. */
    static final Speed TYPICAL_CORE = new Speed(1.4e9, 6e8, 0);
    /** Faster than any device, so that an estimate with it is a lower bound. No driver answers within 10 µs. */
    static final Speed IDEAL = new Speed(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 1e-5);

    /** Finds the speed of a device. */
    @FunctionalInterface
    public interface Meter {
        /** Throws {@link dev.greenkhorn.DeviceUnavailableException} if the device fails. */
        Speed measure(EngineProvider provider, int device, int threads);
    }

    Speed times(double factor) {
        return new Speed(singleRate * factor, doubleRate * factor, latency);
    }
}
