package dev.greenkhorn.internal.spark;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.Tuples;
import java.io.Serializable;
import java.util.Arrays;

/**
 * One task: the slices at some points of a marginal. It keeps nothing between runs, so a retry gives the same bits.
 *
 * @param points in ascending order
 * @param potentials those of the points, which stand in for the solve's
 */
record SliceTask(Work work, int marginal, int[] points, double[] potentials, double eta, boolean single, double damping)
        implements Serializable {
    /** What to do with the slices. */
    enum Work {
        /** Sum their own marginal. */
        OWN,
        /** Sum every marginal. */
        ALL,
        /** Project them first, with the damping. */
        BALANCE,
        /** Sum every marginal and the cost, in double precision. */
        EVALUATE
    }

    /**
     * What a block found.
     *
     * @param logRatios of its own points, and its part of every other marginal's
     * @param potentials of its own points
     */
    record Sums(double[][] logRatios, double[] potentials, double cost, String engine) implements Serializable {}

    /** On an executor, with the best engine there. Spark gives a task one core. */
    Sums sum(BroadcastProblem cargo, double[][] all) {
        Instance block = cargo.block(marginal, points);
        Iterate iterate = new Iterate(block.shape(), eta);
        Arrays.setAll(iterate.potentials, k -> (k == marginal ? potentials : all[k]).clone());
        iterate.single = single;
        try (Engine engine = Engines.installed().open(Device.AUTO, block, 1, note -> { })) {
            double cost = 0;
            switch (work) {
                case OWN -> engine.recompute(iterate, marginal, Tuples.range(points.length), points.length);
                case ALL -> engine.recompute(iterate);
                case BALANCE -> engine.relax(iterate, marginal, damping);
                case EVALUATE -> cost = engine.evaluate(iterate);
            }
            Arrays.setAll(iterate.logRatios, k -> work == Work.OWN && k != marginal ? new double[0]
                    : iterate.logRatios[k]);
            return new Sums(iterate.logRatios, iterate.potentials[marginal], cost, engine.name());
        }
    }
}
