package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Precision;

/**
 * When a solve computes in single precision, and when it changes to double. It never changes back, and its result is
 * always measured in double. A <em>floor</em> is the marginal error at which a method leaves single precision.
 */
public final class PrecisionPolicy {
    /** The floor of greedy and cyclic steps. Their running marginals cannot measure an error much below it. */
    public static final double GREEDY_FLOOR = 3e-5;
    /** The floor of the symmetric iteration, which transports a measure to itself. */
    public static final double SYMMETRIC_FLOOR = 1e-5;
    /** The floor of the fixed-point iteration of a barycenter. */
    public static final double BARYCENTER_FLOOR = 1e-4;

    /** A pass over fewer entries is too short for single precision to save time. */
    private static final double FEWEST_SINGLE_ENTRIES = 1e5;
    /** The error that L-BFGS can reach, and the rounding of its objective, for exponents of size 1. */
    private static final double SINGLE_REACHABLE_ERROR = 2e-8;
    private static final double SINGLE_ROUNDING = 1e-7;
    private static final double DOUBLE_ROUNDING = 1e-15;

    private PrecisionPolicy() {}

    /** Whether a solve, whose cost has this many entries, starts in single precision. */
    static boolean startsInSingle(Options options, double entries) {
        return options.precision() == Precision.MIXED || (options.precision() == Precision.AUTO
                && options.method() == Method.AUTO && entries >= FEWEST_SINGLE_ENTRIES);
    }

    /** Why a solve starts in the precision that it does. No entries stand for engines that have only one. */
    static String whyItStarts(boolean single, Options options, double entries) {
        if (entries == 0) {
            return "on this device, this way to sum has only double precision";
        }
        if (options.precision() != Precision.AUTO) {
            return "the options ask for it";
        }
        return single ? "it is faster, and serves until rounding limits progress"
                : options.method() == Method.AUTO ? "a pass is too short for single precision to save time"
                : "only the default method starts in single precision";
    }

    /** The error that L-BFGS can be expected to reach in a precision, given the typical size of an exponent's terms. */
    public static double lbfgsFloor(boolean single, double exponentSize) {
        return (single ? SINGLE_REACHABLE_ERROR : DOUBLE_ROUNDING) * exponentSize;
    }

    /** The rounding of a sum over the plan, relative to the size of its terms. */
    public static double rounding(boolean single) {
        return single ? SINGLE_ROUNDING : DOUBLE_ROUNDING;
    }
}
