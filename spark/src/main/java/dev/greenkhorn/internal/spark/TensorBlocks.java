package dev.greenkhorn.internal.spark;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * A cost tensor, cut once along one axis. Each block is a broadcast of its own, which only the task that is dealt it
 * fetches. The task's executor caches it, in memory or on disk, and Spark then sends that task there in each job.
 */
final class TensorBlocks implements CostBlocks {
    /** A block is one array of whole slices, and this many entries are 512 MB. */
    private static final double MOST_SLICE_ENTRIES = 1 << 26;

    /** Fetches a task's blocks one at a time, so that Spark can spill those that do not fit. */
    private record Fetch(List<Broadcast<double[]>> blocks, int tasks) implements FlatMapFunction<Integer, double[]> {
        @Override
        public Iterator<double[]> call(Integer task) {
            return IntStream.iterate(task, b -> b < blocks.size(), b -> b + tasks).mapToObj(b -> blocks.get(b).value())
                    .iterator();
        }
    }

    private final Cluster cluster;
    private final DenseCost tensor;
    private final int axis;
    private final List<Broadcast<double[]>> blocks = new ArrayList<>();
    private @Nullable JavaRDD<double[]> cached;
    private int executors;
    private boolean fetched;

    /** Cuts along the pivot, which is projected most often, unless another axis is much longer. */
    TensorBlocks(Cluster cluster, DenseCost tensor, int pivot) {
        this.cluster = cluster;
        this.tensor = tensor;
        int[] shape = tensor.shape();
        int longest = Arrays.stream(shape).max().orElseThrow();
        axis = longest <= 2L * shape[pivot] ? pivot
                : IntStream.range(0, shape.length).filter(k -> shape[k] == longest).findFirst().orElseThrow();
        if (tensor.entries() / shape[axis] > MOST_SLICE_ENTRIES) {
            throw new DeviceUnavailableException("a cost tensor is sent in whole slices, each of which may have "
                    + (long) MOST_SLICE_ENTRIES + " entries at most; give points, or use the CPU");
        }
        int count = Math.min(shape[axis], TaskCount.most(tensor.entries(), BroadcastProblem.pointsBeside(shape, axis)));
        int[][] kept = Arrays.stream(shape).mapToObj(Tuples::range).toArray(int[][]::new);
        for (int b = 0; b < count; b++) {
            kept[axis] = IntStream.iterate(b, j -> j < shape[axis], j -> j + count).toArray();
            DenseCost block = tensor.restrictedTo(kept);
            double[] entries = new double[(int) block.entries()];
            block.read(0, entries.length, entries, 0);
            blocks.add(cluster.context().broadcast(entries));
        }
    }

    @Override
    public int axis(int k) {
        return axis;
    }

    /** Cached blocks would hold their tasks to the old executors, so they are dealt again when a new one arrives. */
    @Override
    public Deal deal(List<Pass> passes) {
        int tasks = Math.min(blocks.size(), TaskCount.of(tensor.entries(),
                BroadcastProblem.pointsBeside(tensor.shape(), axis), cluster.slots()));
        int before = executors;
        executors = cluster.executors();
        if (cached == null || cached.getNumPartitions() != tasks || executors > before) {
            uncache();
            cached = cluster.context().parallelize(new ArrayList<>(IntStream.range(0, tasks).boxed().toList()), tasks)
                    .flatMap(new Fetch(blocks, tasks)).persist(StorageLevel.MEMORY_AND_DISK());
            fetched = true;
        } else if (fetched) {
            // The executors have cached their blocks, so their copies of the broadcasts only take up room.
            blocks.forEach(Broadcast::unpersist);
            fetched = false;
        }
        return new Deal(cached, blocks.size());
    }

    @Override
    public void close() {
        uncache();
        blocks.forEach(Broadcast::destroy);
    }

    private void uncache() {
        if (cached != null) {
            cached.unpersist(false);
        }
    }
}
