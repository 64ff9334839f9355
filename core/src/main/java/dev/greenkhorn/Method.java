package dev.greenkhorn;

/** How the projections are chosen. All methods reach the same optimum. */
public enum Method {
    /**
     * The fastest method, which is mainly L-BFGS with ε-scaling. Its iterates are unspecified. An explicit batch size
     * turns that acceleration off, and it then takes plain projection steps.
     */
    AUTO,
    /** Batch Greenkhorn: the iterates of the paper's Algorithm 1, from v = 0. */
    GREEDY,
    /** The marginals in turn, batch after batch, from v = 0. With whole marginals as batches this is Sinkhorn. */
    CYCLIC
}
