package dev.greenkhorn.internal.spark;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.WorkEstimate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** Cuts a cost along one axis into blocks, and deals them to the tasks of a job. */
interface CostBlocks extends AutoCloseable {
    /**
     * The blocks of one job. With P tasks, task t takes the blocks t, t + P, and so on.
     *
     * @param entries a partition for each task, with the entries of each of its blocks; they are empty for clouds
     */
    record Deal(JavaRDD<double[]> entries, int blocks) {}

    /** The axis that is cut for a pass over marginal k. */
    int axis(int k);

    /** Deals the blocks for some passes over one marginal, by the size of the cluster now. */
    Deal deal(List<Pass> passes);

    @Override
    void close();

    /** Every executor has all the points, so each job can be cut afresh, along its own marginal. */
    record OfClouds(Cluster cluster, Instance instance) implements CostBlocks {
        @Override
        public int axis(int k) {
            return k;
        }

        @Override
        public Deal deal(List<Pass> passes) {
            int[] shape = instance.shape();
            int k = passes.get(0).marginal();
            int slices = passes.stream().mapToInt(pass -> pass.size(shape, k)).max().orElseThrow();
            double entries = instance.cost().entries() / shape[k] * slices * WorkEstimate.entryCost(instance.cost());
            int tasks = Math.min(slices, TaskCount.of(entries, BroadcastProblem.pointsBeside(shape, k),
                    cluster.slots()));
            return new Deal(cluster.context().parallelize(new ArrayList<>(Collections.nCopies(tasks, new double[0])),
                    tasks), tasks);
        }

        @Override
        public void close() {
            // Nothing is held on the executors.
        }
    }
}
