package dev.greenkhorn.internal.spark;

import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.spark.Pass.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.broadcast.Broadcast;

/** Each call is one job, of a {@link SliceTask} for each core, whose sums a {@link Reduction} adds up. */
final class SparkEngine implements Engine {
    /**
     * What a pass found, by marginal and by position among its points.
     *
     * @param potentials those of its marginal, if it projected them
     */
    private record Found(double[][] logRatios, double[] potentials, double cost) {}

    private final Cluster cluster;
    private final Instance instance;
    private final CostBlocks blocks;
    private final Broadcast<byte[]> problem;
    private final PotentialBroadcaster potentials;
    private final Set<String> engines = new LinkedHashSet<>();
    private int mostTasks;

    private SparkEngine(Cluster cluster, Instance instance) {
        this.cluster = cluster;
        this.instance = instance;
        byte[] bytes = Serialization.of(BroadcastProblem.of(instance));
        blocks = instance.cost().match(pairs -> new CostBlocks.OfClouds(cluster, instance),
                tensor -> new TensorBlocks(cluster, tensor, instance.pivot()), Capabilities.refusingSparse());
        problem = cluster.context().broadcast(bytes);
        potentials = new PotentialBroadcaster(cluster.context(), instance.shape());
    }

    static Engine open(Instance instance, BooleanSupplier overdue) {
        return Sessions.call(() -> new SparkEngine(new Cluster(overdue), instance));
    }

    @Override
    public String name() {
        return "spark (" + cluster.context().master() + (engines.isEmpty() ? ""
                : ", " + mostTasks + " partitions, on " + String.join(" and ", engines)) + ")";
    }

    @Override
    public void recompute(Iterate iterate) {
        whole(iterate, Work.ALL, instance.pivot(), 1);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        if (count == 0) {
            return;
        }
        Pass pass = count == instance.shape()[k] ? new Pass(Work.OWN, k, null, 1)
                : batch(iterate, Work.OWN, k, Arrays.stream(points, 0, count).sorted().toArray(), j -> 0);
        double[] logRatios = run(iterate, List.of(pass)).get(0).logRatios()[k];
        for (int p = 0; p < count; p++) {
            set(iterate, k, pass.point(k, p), logRatios[p]);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        if (blocks.axis(k) == k) {
            whole(iterate, Work.BALANCE, k, damping);
            return 1;
        }
        // No task holds a whole slice, so one job sums the slices and another the projected plan. A fault in the
        // second must leave the potentials as they were.
        Iterate projected = new Iterate(iterate);
        double passes = Engine.super.relax(projected, k, damping);
        System.arraycopy(projected.potentials[k], 0, iterate.potentials[k], 0, instance.shape()[k]);
        setAll(iterate, projected.logRatios);
        for (int j = 0; damping == 1 && j < instance.shape()[k]; j++) {
            set(iterate, k, j, iterate.logRatios[k][j] == Double.NEGATIVE_INFINITY ? Double.NEGATIVE_INFINITY : 0);
        }
        return passes;
    }

    /** The slices are scaled by |e⁻ˣ − 1|. Those that grow and those that shrink are summed apart. */
    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        double[] logRatios = iterate.logRatios[k];
        IntToDoubleFunction logFactor = j -> Math.max(-logRatios[j], 0)
                + Math.log(-Math.expm1(-Math.abs(logRatios[j])));
        int[] moving = Arrays.stream(batch, 0, count).filter(j -> Double.isFinite(logRatios[j]) && logRatios[j] != 0)
                .toArray();
        if (moving.length == 0) {
            return;
        }
        List<Pass> passes = Stream.of(Arrays.stream(moving).filter(j -> logRatios[j] < 0),
                Arrays.stream(moving).filter(j -> logRatios[j] > 0))
                .map(points -> batch(iterate, Work.ALL, k, points.toArray(), logFactor)).toList();
        List<Found> found = run(iterate, passes);
        for (int l = 0; l < instance.marginals(); l++) {
            for (int j = 0; l != k && j < instance.shape()[l]; j++) {
                double grown = Logarithms.add(iterate.logRatios[l][j], found.get(0).logRatios()[l][j]);
                double lost = found.get(1).logRatios()[l][j];
                set(iterate, l, j, lost == Double.NEGATIVE_INFINITY ? grown : grown
                        + Math.log(-Math.expm1(lost - grown)));
            }
        }
        for (int j : moving) {
            iterate.potentials[k][j] -= logRatios[j];
            set(iterate, k, j, 0);
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        return whole(iterate, Work.EVALUATE, instance.pivot(), 1);
    }

    @Override
    public void close() {
        if (!cluster.isStopped()) {
            potentials.close();
            problem.destroy();
            blocks.close();
        }
    }

    private double whole(Iterate iterate, Work work, int k, double damping) {
        Found found = run(iterate, List.of(new Pass(work, k, null, damping))).get(0);
        System.arraycopy(found.potentials(), 0, iterate.potentials[k], 0, found.potentials().length);
        setAll(iterate, found.logRatios());
        return found.cost();
    }

    private static Pass batch(Iterate iterate, Work work, int k, int[] points, IntToDoubleFunction shift) {
        return new Pass(work, k, new Pass.Batch(points,
                Arrays.stream(points).mapToDouble(j -> iterate.potentials[k][j] + shift.applyAsDouble(j)).toArray()),
                1);
    }

    /** One job, for some passes over one marginal. */
    private List<Found> run(Iterate iterate, List<Pass> passes) {
        int k = passes.get(0).marginal();
        int axis = blocks.axis(k);
        Sums sums = Sessions.call(() -> {
            CostBlocks.Deal deal = blocks.deal(passes);
            int tasks = deal.entries().getNumPartitions();
            mostTasks = Math.max(mostTasks, tasks);
            SliceTask task = new SliceTask(problem,
                    potentials.pack(iterate.potentials, passes.get(0).batch() == null ? -1 : k), passes, iterate.eta,
                    iterate.single, axis, deal.blocks(), tasks);
            return Reduction.run(cluster, deal.entries().mapPartitionsWithIndex(task, false),
                    passes.stream().mapToInt(pass -> pass.sharedLength(instance.shape(), axis)).sum());
        });
        sums.blocks().forEach(block -> engines.add(block.engine()));
        List<Found> found = new ArrayList<>();
        int offset = 0;
        for (int p = 0; p < passes.size(); p++) {
            found.add(unpack(sums, passes.get(p), p, axis, offset));
            offset += passes.get(p).sharedLength(instance.shape(), axis);
        }
        return found;
    }

    private Found unpack(Sums sums, Pass pass, int index, int axis, int offset) {
        double[][] logRatios = new double[instance.marginals()][];
        int at = offset;
        for (int l = 0; l < logRatios.length; l++) {
            logRatios[l] = new double[pass.sums(l) ? pass.size(instance.shape(), l) : 0];
            if (l == axis) {
                // No block reports on an empty batch, whose slices have no mass.
                Arrays.fill(logRatios[l], Double.NEGATIVE_INFINITY);
            } else {
                System.arraycopy(sums.shared(), at, logRatios[l], 0, logRatios[l].length);
                at += logRatios[l].length;
            }
        }
        double[] projected = new double[pass.work() == Work.BALANCE ? logRatios[axis].length : 0];
        List<Sums.Block> own = sums.blocks().stream().filter(block -> block.pass() == index).toList();
        for (Sums.Block block : own) {
            scatter(block.logRatios(), block.positions(), logRatios[axis]);
            scatter(block.potentials(), block.positions(), projected);
        }
        return new Found(logRatios, projected, own.stream().mapToDouble(Sums.Block::cost).sum());
    }

    private static void scatter(double[] values, int[] positions, double[] into) {
        for (int p = 0; p < values.length; p++) {
            into[positions[p]] = values[p];
        }
    }

    private void setAll(Iterate iterate, double[][] logRatios) {
        for (int l = 0; l < logRatios.length; l++) {
            for (int j = 0; j < logRatios[l].length; j++) {
                set(iterate, l, j, logRatios[l][j]);
            }
        }
    }

    private void set(Iterate iterate, int k, int j, double logRatio) {
        iterate.logRatios[k][j] = logRatio;
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(logRatio);
    }
}
