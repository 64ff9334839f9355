package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import java.util.stream.IntStream;

/** Guesses a solve's {@link Workload} before it starts. The guess only chooses a device. */
public final class ExpectedWork {
    /** Greedy and cyclic steps are not accelerated, so they take several times the default method's passes. */
    private static final double PLAIN_PASSES = 100;
    /** The share of a solve in double precision, if it starts in single and its tolerance is beyond that. */
    private static final double TIGHT_DOUBLE_SHARE = 0.3;
    /** The default method reaches a tolerance above this in single precision. */
    private static final double SINGLE_TOLERANCE = 1e-7;

    private ExpectedWork() {}

    /** The work of a solve with these sizes of batch. It ends with a pass in double precision. */
    public static Workload of(Instance instance, double eta, Options options, int[] batch) {
        boolean accelerated = options.method() == Method.AUTO && options.batch().isAuto();
        double stepsInPass = IntStream.range(0, batch.length)
                .mapToDouble(k -> Math.max(1, (double) instance.shape()[k] / batch[k])).average().orElseThrow();
        double steps = Math.min((double) options.maxIterations(),
                stepsInPass * (accelerated ? Workload.TYPICAL_PASSES : PLAIN_PASSES));
        double passes = 1 + steps / stepsInPass;
        boolean tight = options.tolerance() < (accelerated ? SINGLE_TOLERANCE : PrecisionPolicy.GREEDY_FLOOR);
        double doubleShare = !PrecisionPolicy.startsInSingle(options, instance.cost().entries()) ? 1
                : tight ? TIGHT_DOUBLE_SHARE : 0;
        return new Workload(eta, (1 - doubleShare) * passes, doubleShare * passes + 1, steps + 2, 1);
    }
}
