package dev.greenkhorn.internal.engine.contract;

import dev.greenkhorn.DeviceUnavailableException;

/** A contractor's device failed, and another has taken over its engine. The caller opens a new one and starts again. */
public final class TablesLostException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Takes the device's fault. */
    public TablesLostException(DeviceUnavailableException fault) {
        super(fault);
    }
}
