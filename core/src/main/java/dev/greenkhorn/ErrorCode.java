package dev.greenkhorn;

/** The kind of a {@link Failure}. A code keeps its meaning between releases, and a later release may add more. */
public enum ErrorCode {
    /** A number or a name is not allowed, such as a negative weight or a cost that is NaN. */
    INVALID_VALUE,
    /** Sizes or dimensions do not agree. */
    WRONG_SHAPE,
    /** Marginals that must have one total do not. */
    UNEQUAL_MASS,
    /** No plan avoids the forbidden tuples, or the costs that are out of reach. */
    INFEASIBLE,
    /** The combination of problem, options and query is not supported. */
    UNSUPPORTED,
    /** The work would take far too long, or too much memory. */
    TOO_LARGE,
    /** A cost, a potential or a mass leaves the range of a double. */
    OUT_OF_RANGE,
    /** A device cannot run the solve. */
    DEVICE_UNAVAILABLE,
    /** A file cannot be read or written. */
    BAD_FILE
}
