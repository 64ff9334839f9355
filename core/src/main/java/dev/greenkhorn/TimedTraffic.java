package dev.greenkhorn;

import java.io.Serializable;

/**
 * The {@link Traffic} between the host and a device, with the time that it took. Both times are parts of
 * {@link Result#seconds()}, and the rest is the host's own work. The times of solves that ran side by side are added.
 *
 * @param launches the kernels that were launched
 * @param waits the times that the host waited for the device
 * @param bytesToDevice the bytes that were sent, the problem included
 * @param bytesFromDevice the bytes that were fetched
 * @param waitSeconds the time in which the host waited for kernels and copies
 * @param compileSeconds the time in which the host started and checked the device, and compiled kernels
 */
public record TimedTraffic(long launches, long waits, long bytesToDevice, long bytesFromDevice, double waitSeconds,
        double compileSeconds) implements Serializable {
    /** No traffic at all. */
    public static final TimedTraffic NONE = new TimedTraffic(0, 0, 0, 0, 0, 0);

    /** {@return the counts without the times} */
    public Traffic counts() {
        return new Traffic(launches, waits, bytesToDevice, bytesFromDevice);
    }

    /**
     * Adds the counts and the times.
     *
     * @param other the traffic to add
     * @return the total of this traffic and the other
     */
    public TimedTraffic plus(TimedTraffic other) {
        return new TimedTraffic(launches + other.launches, waits + other.waits, bytesToDevice + other.bytesToDevice,
                bytesFromDevice + other.bytesFromDevice, waitSeconds + other.waitSeconds,
                compileSeconds + other.compileSeconds);
    }
}
