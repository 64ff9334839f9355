package dev.greenkhorn;

/** The arithmetic of the passes. Under each, the result's marginal error is measured afresh in double precision. */
public enum Precision {
    /** {@link #MIXED} under {@link Method#AUTO}, if the problem is not tiny; otherwise {@link #DOUBLE}. */
    AUTO,
    /** Double precision throughout. */
    DOUBLE,
    /** Single precision, where an engine has it, for as long as it is accurate enough; then double. */
    MIXED
}
