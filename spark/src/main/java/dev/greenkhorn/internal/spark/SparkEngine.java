package dev.greenkhorn.internal.spark;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.spark.SliceTask.Sums;
import dev.greenkhorn.internal.spark.SliceTask.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;

/** Each call is one job, of a {@link SliceTask} for each core. The driver adds up their sums in the blocks' order. */
final class SparkEngine implements Engine {
    /** What an executor does with a block. */
    private record Task(Broadcast<byte[]> cargo, PotentialBroadcaster.Parcel parcel)
            implements Function<byte[], byte[]> {
        @Override
        public byte[] call(byte[] block) {
            return Serialization.of(Serialization.read(block, SliceTask.class)
                    .sum(Serialization.read(cargo.value(), BroadcastProblem.class), parcel.open()));
        }
    }

    /** Fetching and adding a value is taken to cost the driver what this many entries cost a task. */
    private static final double ENTRIES_A_VALUE = 8;

    private final JavaSparkContext context;
    private final Instance instance;
    private final Broadcast<byte[]> cargo;
    private final PotentialBroadcaster courier;
    private final int partitions;
    private final Set<String> engines = new LinkedHashSet<>();

    private SparkEngine(JavaSparkContext context, Instance instance) {
        this.context = context;
        this.instance = instance;
        cargo = context.broadcast(Serialization.of(BroadcastProblem.of(instance)));
        courier = new PotentialBroadcaster(context, instance.shape());
        // Each block returns whole marginals, so past this many the driver's share of a step outgrows a task's.
        double most = Math.sqrt(instance.cost().entries() / ENTRIES_A_VALUE / Arrays.stream(instance.shape()).sum());
        partitions = (int) Math.max(2, Math.min(most, context.defaultParallelism()));
    }

    static Engine open(Instance instance) {
        return Sessions.call(() -> new SparkEngine(Sessions.context(), instance));
    }

    @Override
    public String name() {
        return "spark (" + context.master() + ", " + partitions + " partitions"
                + (engines.isEmpty() ? "" : ", on " + String.join(" and ", engines)) + ")";
    }

    @Override
    public void recompute(Iterate iterate) {
        whole(iterate, Work.ALL, instance.pivot(), 1);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        List<SliceTask> blocks = blocks(iterate, Work.OWN, k, Arrays.copyOf(points, count), j -> 0, 1);
        takeOwn(iterate, blocks, run(iterate, k, blocks));
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        whole(iterate, Work.BALANCE, k, damping);
        return 1;
    }

    /** The slices are scaled by |e⁻ˣ − 1|. Those that grow and those that shrink are summed apart. */
    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        double[] logRatios = iterate.logRatios[k];
        IntToDoubleFunction logFactor = j -> Math.max(-logRatios[j], 0)
                + Math.log(-Math.expm1(-Math.abs(logRatios[j])));
        int[] moving = Arrays.stream(batch, 0, count).filter(j -> Double.isFinite(logRatios[j])).toArray();
        List<SliceTask> blocks = new ArrayList<>(blocks(iterate, Work.ALL, k,
                Arrays.stream(moving).filter(j -> logRatios[j] < 0).toArray(), logFactor, 1));
        int growing = blocks.size();
        blocks.addAll(blocks(iterate, Work.ALL, k, Arrays.stream(moving).filter(j -> logRatios[j] > 0).toArray(),
                logFactor, 1));
        List<Sums> sums = run(iterate, k, blocks);
        for (int l = 0; l < instance.marginals(); l++) {
            for (int j = 0; l != k && j < instance.shape()[l]; j++) {
                double grown = Logarithms.add(iterate.logRatios[l][j], total(sums.subList(0, growing), l, j));
                double lost = total(sums.subList(growing, sums.size()), l, j);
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
        if (!context.sc().isStopped()) {
            courier.close();
            cargo.destroy();
        }
    }

    private double whole(Iterate iterate, Work work, int k, double damping) {
        List<SliceTask> blocks = blocks(iterate, work, k, Tuples.range(instance.shape()[k]), j -> 0, damping);
        List<Sums> sums = run(iterate, k, blocks);
        takeOwn(iterate, blocks, sums);
        for (int l = 0; l < instance.marginals(); l++) {
            for (int j = 0; l != k && j < instance.shape()[l]; j++) {
                set(iterate, l, j, total(sums, l, j));
            }
        }
        return sums.stream().mapToDouble(Sums::cost).sum();
    }

    /** The points are dealt out in turn, so that each block is like the whole, and takes as long as the others. */
    private List<SliceTask> blocks(Iterate iterate, Work work, int k, int[] points, IntToDoubleFunction shift,
            double damping) {
        int count = Math.min(partitions, points.length);
        return IntStream.range(0, count).mapToObj(b -> {
            int[] own = IntStream.iterate(b, p -> p < points.length, p -> p + count).map(p -> points[p]).toArray();
            return new SliceTask(work, k, own,
                    Arrays.stream(own).mapToDouble(j -> iterate.potentials[k][j] + shift.applyAsDouble(j)).toArray(),
                    iterate.eta, iterate.single && work != Work.EVALUATE, damping);
        }).toList();
    }

    private List<Sums> run(Iterate iterate, int k, List<SliceTask> blocks) {
        if (blocks.isEmpty()) {
            return List.of();
        }
        List<Sums> sums = Sessions.call(() -> {
            PotentialBroadcaster.Parcel parcel = courier.pack(iterate.potentials, k);
            return context.parallelize(new ArrayList<>(blocks.stream().map(Serialization::of).toList()), blocks.size())
                    .map(new Task(cargo, parcel)).collect();
        }).stream().map(bytes -> Serialization.read(bytes, Sums.class)).toList();
        sums.forEach(sum -> engines.add(sum.engine()));
        return sums;
    }

    private void takeOwn(Iterate iterate, List<SliceTask> blocks, List<Sums> sums) {
        for (int b = 0; b < blocks.size(); b++) {
            int k = blocks.get(b).marginal();
            int[] points = blocks.get(b).points();
            for (int p = 0; p < points.length; p++) {
                iterate.potentials[k][points[p]] = sums.get(b).potentials()[p];
                set(iterate, k, points[p], sums.get(b).logRatios()[k][p]);
            }
        }
    }

    private static double total(List<Sums> sums, int k, int j) {
        double largest = -Double.MAX_VALUE;
        for (Sums sum : sums) {
            largest = Math.max(largest, sum.logRatios()[k][j]);
        }
        double total = 0;
        for (Sums sum : sums) {
            total += Math.exp(sum.logRatios()[k][j] - largest);
        }
        return largest + Math.log(total);
    }

    private void set(Iterate iterate, int k, int j, double logRatio) {
        iterate.logRatios[k][j] = logRatio;
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(logRatio);
    }
}
