package dev.greenkhorn.internal.solver;

/**
 * ε-scaling: a problem is first solved roughly at larger values of η, each stage starting from the potentials of the
 * one before. See Schmitzer, "Stabilized Sparse Scaling Algorithms for Entropy Regularized Transport Problems", 2019.
 */
public final class EpsilonSchedule {
    /** η is divided by this from each stage to the next (chosen with SolveBenchmark). */
    public static final double FACTOR = 3;
    /** A problem is easy enough to start with if its typical cost is at most this many times η. */
    private static final double EASY_COST_OVER_ETA = 25;
    private static final int MOST_STAGES = 30;

    private final double targetEta;
    private final int stages;

    private EpsilonSchedule(double targetEta, double stages) {
        this.targetEta = targetEta;
        this.stages = (int) Math.max(0, Math.min(MOST_STAGES, stages));
    }

    /** The schedule that has only the target. */
    public static EpsilonSchedule none(double targetEta) {
        return new EpsilonSchedule(targetEta, 0);
    }

    /** Starts at the first stage at which the typical cost makes an easy problem. */
    public static EpsilonSchedule forCost(double typicalCost, double targetEta) {
        return new EpsilonSchedule(targetEta, Math.ceil(stagesIn(typicalCost / targetEta / EASY_COST_OVER_ETA)));
    }

    /** This schedule without the stages above an η, such as the one at which a warm start was found. */
    public EpsilonSchedule notAbove(double eta) {
        return new EpsilonSchedule(targetEta, Math.min(stages, Math.floor(stagesIn(eta / targetEta) + 1e-9)));
    }

    /** The number of stages above the target η. */
    public int stages() {
        return stages;
    }

    /** Whether there is no stage above the target η. */
    public boolean isEmpty() {
        return stages == 0;
    }

    /** The η of the first stage, or the target if there is none. */
    public double eta() {
        return targetEta * Math.pow(FACTOR, stages);
    }

    /** This schedule with more stages before its first, or with fewer if the count is negative. */
    public EpsilonSchedule longerBy(int count) {
        return new EpsilonSchedule(targetEta, stages + count);
    }

    /** Whether no stage can be added. */
    public boolean isLongest() {
        return stages == MOST_STAGES;
    }

    private static double stagesIn(double ratio) {
        return Math.log(ratio) / Math.log(FACTOR);
    }
}
