package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;

/** Where a solve stands: it has stopped for good, or it is unfinished for one of three reasons. */
public sealed interface SolveStatus {
    /** The error is within the tolerance. */
    SolveStatus CONVERGED = new Stopped(Stop.CONVERGED);

    /** The solve is over, and no other method should be tried. */
    record Stopped(Stop reason) implements SolveStatus {}

    /** The solve is short of the tolerance, and may go on. */
    enum Unfinished implements SolveStatus {
        /** Nothing stops the method from taking another step. */
        RUNNING,
        /** The method has used the passes that it was given. */
        OUT_OF_PASSES,
        /** The method no longer lowers the error, so another one should take over. */
        STUCK
    }
}
