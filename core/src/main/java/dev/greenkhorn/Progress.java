package dev.greenkhorn;

/** The state of a running solve. It is valid only during the listener's call. */
public interface Progress {
    /** The steps taken so far. */
    long iterations();

    /** The work so far, in visits to every entry of the cost tensor. */
    double passes();

    /** The solver's running estimate of {@link Solution#marginalError()}. */
    double marginalError();

    /** The time since the solve began. */
    double seconds();

    /** The marginal that the last step projected, counted from 0. */
    int marginal();

    /** The points that the last step projected, in ascending order. Points of zero weight are never among them. */
    int[] batch();
}
