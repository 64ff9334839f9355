package dev.greenkhorn.internal.gpu.kernel;

/** The buffers of a program, in the order of the kernels' arguments. {@link BufferLayout} describes them. */
public enum Buffer {
    /** What the next launches are to do. It holds ints, and the others hold reals. Only the host writes it. */
    COMMAND,
    /** The points, with their potentials, marginals and scores. */
    STATE,
    /** The tables of costs. */
    COSTS,
    /** The parts of the rows' sums. The host never reads or writes it. */
    PARTIALS,
    /** What a step tells the host. */
    REPORT
}
