package dev.greenkhorn.internal.spark;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.spark.Pass.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;

/**
 * What an executor does with one task's blocks of the cost. It depends on no earlier run, so a retry gives the same
 * bits.
 *
 * @param axis the axis along which the cost is cut into blocks
 * @param blocks the number of blocks, and {@code tasks} the number of tasks that they are dealt to
 */
record SliceTask(Broadcast<byte[]> problem, PotentialBroadcaster.Parcel parcel, List<Pass> passes, double eta,
        boolean single, int axis, int blocks, int tasks)
        implements Function2<Integer, Iterator<double[]>, Iterator<byte[]>> {
    @Override
    public Iterator<byte[]> call(Integer task, Iterator<double[]> entriesOfBlocks) {
        BroadcastProblem whole = Serialization.readOnce(problem.value(), BroadcastProblem.class);
        int[] shape = whole.shape();
        double[][] potentials = parcel.open();
        double[] shared = new double[passes.stream().mapToInt(pass -> pass.sharedLength(shape, axis)).sum()];
        Arrays.fill(shared, Double.NEGATIVE_INFINITY);
        List<Sums.Block> found = new ArrayList<>();
        for (int b = task; entriesOfBlocks.hasNext(); b += tasks) {
            double[] entries = entriesOfBlocks.next();
            int offset = 0;
            for (int p = 0; p < passes.size(); p++) {
                Pass pass = passes.get(p);
                int[] positions = positions(whole, pass, b);
                if (positions.length > 0 && pass.size(shape, pass.marginal()) > 0) {
                    int[][] points = new int[shape.length][];
                    Iterate iterate = start(pass, positions, potentials, points);
                    found.add(sum(p, b, positions, whole.block(points, axis, b, blocks, entries), iterate));
                    addShared(pass, iterate, shared, offset);
                }
                offset += pass.sharedLength(shape, axis);
            }
        }
        return List.of(Serialization.of(new Sums(task, shared, found))).iterator();
    }

    /** The points are dealt out in turn, so that each block is like the whole, and takes as long as the others. */
    private int[] positions(BroadcastProblem whole, Pass pass, int block) {
        int size = pass.size(whole.shape(), axis);
        return whole.isTensor() && size < whole.shape()[axis]
                ? IntStream.range(0, size).filter(p -> pass.point(axis, p) % blocks == block).toArray()
                : IntStream.iterate(block, p -> p < size, p -> p + blocks).toArray();
    }

    /** The iterate of a block. It writes the block's points of each marginal to {@code points}. */
    private Iterate start(Pass pass, int[] positions, double[][] potentials, int[][] points) {
        int[] shape = Arrays.stream(potentials).mapToInt(marginal -> marginal.length).toArray();
        Iterate iterate = new Iterate(IntStream.range(0, shape.length)
                .map(l -> l == axis ? positions.length : pass.size(shape, l)).toArray(), eta);
        iterate.single = single && pass.work() != Work.EVALUATE;
        Pass.Batch batch = pass.batch();
        for (int l = 0; l < shape.length; l++) {
            double[] given = l == pass.marginal() && batch != null ? batch.potentials() : potentials[l];
            points[l] = new int[iterate.potentials[l].length];
            for (int p = 0; p < points[l].length; p++) {
                int position = l == axis ? positions[p] : p;
                points[l][p] = pass.point(l, position);
                iterate.potentials[l][p] = given[position];
            }
        }
        return iterate;
    }

    /** With the best engine of this executor. Spark gives a task one core. */
    private Sums.Block sum(int p, int b, int[] positions, Instance block, Iterate iterate) {
        Pass pass = passes.get(p);
        int k = pass.marginal();
        try (Engine engine = Engines.installed().open(Device.AUTO, block, 1, note -> { })) {
            double cost = 0;
            switch (pass.work()) {
                case OWN -> engine.recompute(iterate, k, Tuples.range(block.shape()[k]), block.shape()[k]);
                case ALL -> engine.recompute(iterate);
                case BALANCE -> engine.relax(iterate, k, pass.damping());
                case EVALUATE -> cost = engine.evaluate(iterate);
            }
            boolean wanted = pass.sums(axis);
            return new Sums.Block(p, b, wanted ? positions : new int[0],
                    wanted ? iterate.logRatios[axis] : new double[0],
                    pass.work() == Work.BALANCE ? iterate.potentials[axis] : new double[0], cost, engine.name());
        }
    }

    private void addShared(Pass pass, Iterate iterate, double[] shared, int offset) {
        int at = offset;
        for (int l = 0; l < iterate.logRatios.length; l++) {
            if (l != axis && pass.sums(l)) {
                for (double logRatio : iterate.logRatios[l]) {
                    shared[at] = Logarithms.add(shared[at], logRatio);
                    at++;
                }
            }
        }
    }
}
