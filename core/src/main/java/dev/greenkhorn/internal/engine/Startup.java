package dev.greenkhorn.internal.engine;

/**
 * What a GPU runtime costs before it sums anything. Each part is paid once in a process.
 *
 * @param startSeconds loading the runtime, and measuring a device with the kernels that this compiles
 * @param compileSeconds compiling and checking the kernels of one kind of problem
 */
public record Startup(double startSeconds, double compileSeconds) {
    /** That of a runtime which hands source text straight to a driver, as OpenCL does. */
    public static final Startup OF_DRIVER = new Startup(2, 1);

    /** What the first solve pays. */
    public double seconds() {
        return startSeconds + compileSeconds;
    }
}
