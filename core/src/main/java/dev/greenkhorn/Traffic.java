package dev.greenkhorn;

import java.io.Serializable;

/**
 * What passed between the host and a device.
 *
 * @param launches the kernels that were launched
 * @param waits the times that the host waited for the device
 * @param bytesToDevice the bytes that were sent, the problem included
 * @param bytesFromDevice the bytes that were fetched
 */
public record Traffic(long launches, long waits, long bytesToDevice, long bytesFromDevice)
        implements Serializable {
    /** No traffic at all. */
    public static final Traffic NONE = new Traffic(0, 0, 0, 0);

    /**
     * Adds two counts.
     *
     * @param other the traffic to add
     * @return the total of this traffic and the other
     */
    public Traffic plus(Traffic other) {
        return new Traffic(launches + other.launches, waits + other.waits, bytesToDevice + other.bytesToDevice,
                bytesFromDevice + other.bytesFromDevice);
    }
}
