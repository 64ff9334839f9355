package dev.greenkhorn.internal.gpu.isolated;

/**
 * What the drivers' process can be asked over a {@link Link}. A link serves at most one program, and most requests are
 * that program's methods. A reply starts with the first fault so far, which is empty if there was none.
 */
enum Request {
    /** Every device's traits. */
    DEVICES,
    /** A device's compilations. */
    COMPILATIONS,
    /** How many objects the drivers hold. */
    HELD,
    LOAD,
    GROUP_SIZE,
    /** These three have no reply, so that they need no wait. */
    WRITE_COMMAND,
    WRITE_REALS,
    LAUNCH,
    READ,
    TRAFFIC,
    /** Its reply is the last traffic. */
    CLOSE
}
