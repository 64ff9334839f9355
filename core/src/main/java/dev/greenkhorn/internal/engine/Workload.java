package dev.greenkhorn.internal.engine;

/**
 * What an engine is expected to be asked for, whichever engine it is.
 *
 * @param eta the η of the passes, or +∞ if it is not known
 * @param singlePasses the passes that may be in single precision
 * @param doublePasses the passes that must be in double precision
 * @param steps the calls that those passes are divided into, each of which waits for its result
 * @param repeats how many engines like this one the job opens, all of which gain from starting a device once
 * @param rows how many passes with one kernel are asked for together, as on an edge of a cycle. A device with a
 *     contractor takes them as one matrix product.
 */
public record Workload(double eta, double singlePasses, double doublePasses, double steps, double repeats, int rows) {
    /** The passes of a typical solve by the default method. Those of docs/benchmarks.md take 16 to 41. */
    public static final double TYPICAL_PASSES = 30;
    /** For a caller that opens an engine for each pass of a solve, as Spark's tasks do. */
    public static final Workload PASS_BY_PASS = new Workload(Double.POSITIVE_INFINITY, 0, 1, 1, TYPICAL_PASSES);

    /** Passes that are asked for one at a time. */
    public Workload(double eta, double singlePasses, double doublePasses, double steps, double repeats) {
        this(eta, singlePasses, doublePasses, steps, repeats, 1);
    }

    /** The passes in both precisions. */
    public double passes() {
        return singlePasses + doublePasses;
    }

    /** The same, for each of this many engines. */
    public Workload repeated(double times) {
        return new Workload(eta, singlePasses, doublePasses, steps, repeats * times, rows);
    }

    /** The work of one edge of a tree that is summed {@code cases} times in each step, always in double precision. */
    public Workload ofEdge(int cases) {
        return new Workload(eta, 0, steps * cases, 2 * steps * cases, repeats, cases);
    }
}
