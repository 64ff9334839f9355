package dev.greenkhorn.internal.engine;

/** Why a solve ended. The API's results, which solvers do not know, report it by a constant of the same name. */
public enum Stop {
    CONVERGED,
    ITERATION_LIMIT,
    STALLED,
    CANCELLED,
    TIME_LIMIT
}
