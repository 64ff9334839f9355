package dev.greenkhorn.internal.gpu;

/** Single precision will not do for this call, which has changed nothing. */
final class FloatRangeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Whether a run was spent on finding out. */
    final boolean costly;

    FloatRangeException(boolean costly) {
        super(null, null, false, false);
        this.costly = costly;
    }
}
