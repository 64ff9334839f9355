package dev.greenkhorn.internal.gpu;

/** What has passed between the host and the device in one solve. */
final class Traffic {
    long launches;
    long waits;
    long bytesSent;
    long bytesFetched;

    @Override
    public String toString() {
        return launches + " launches, " + waits + " waits, " + bytesSent + " bytes to the device, " + bytesFetched
                + " bytes from it";
    }
}
