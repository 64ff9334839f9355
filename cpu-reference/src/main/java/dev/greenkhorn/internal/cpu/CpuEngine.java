package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.contract.CpuContractor;
import dev.greenkhorn.internal.cpu.query.CpuScan;
import dev.greenkhorn.internal.cpu.query.CpuSum;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.WorkerPool;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The tuned CPU engine. One sweep along an axis gives that axis's marginal in the log domain, and all the others as
 * plain sums. The few sums that underflow are then found by a sweep along their own axis.
 *
 * <p>A <em>slice</em> is the part of the plan at one point of a marginal, such as a row of a matrix. A point's <em>log
 * scale</em> is its potential plus the logarithm of its weight.
 */
public final class CpuEngine implements Engine {
    /** A sum below this is too near the subnormal numbers to be accurate. */
    private static final double SUBNORMAL = 1e-290;
    /** If a slice's log mass is this large in size, the pass is repeated in double precision. */
    private static final double MAX_FLOAT_LOG_MASS = 1e5;
    /** For loops that run once a pass. They run too rarely for vector code to be compiled soon, and are short. */
    private static final VectorOps SCALAR_OPS = new ScalarOps();

    private final Instance instance;
    private final VectorOps ops;
    private final int threads;
    private final int[] shape;
    private final SweepSelector sweeps;
    private final LogDomainUpdate logDomain;
    private final MarginalSums[] marginals;
    private final double[][] logScales;
    private final double[][] logMasses;
    private final double[][] gains;
    private final int[] all;
    private final int[] underflowed;
    /** For each marginal, the mass that projecting a point adds to its slice. Made once, so no step allocates. */
    private final WorkerPool.Masses[] changes;
    private @Nullable CpuScan scanner;

    public CpuEngine(Instance instance, VectorOps ops, int threads) {
        this(instance, ops, threads, SweepSelector.storageBytes(instance));
    }

    /** An engine that may store this many bytes of costs and kernels. */
    CpuEngine(Instance instance, VectorOps ops, int threads, double storageBytes) {
        this.instance = instance;
        this.ops = ops;
        this.threads = threads;
        shape = instance.shape();
        marginals = new MarginalSums[shape.length];
        for (int k = 0; k < shape.length; k++) {
            marginals[k] = new MarginalSums(instance.weights(k));
        }
        sweeps = new SweepSelector(instance, ops, threads, storageBytes);
        logDomain = new LogDomainUpdate(instance);
        logScales = Tuples.zeros(shape);
        logMasses = Tuples.zeros(shape);
        gains = Tuples.zeros(Arrays.stream(shape).map(VectorOps::padded).toArray());
        all = Tuples.range(Arrays.stream(shape).max().orElseThrow());
        underflowed = new int[all.length];
        changes = new WorkerPool.Masses[shape.length];
        Arrays.setAll(changes, k -> (i, logMass) -> {
            double x = marginals[k].logRatios[i];
            return -Math.exp(logMass + logScales[k][i] - x) * Math.expm1(x);
        });
    }

    @Override
    public String name() {
        return name(ops, threads);
    }

    static String name(VectorOps ops, int threads) {
        return "cpu (" + ops.name() + ", " + threads + (threads == 1 ? " thread)" : " threads)");
    }

    @Override
    public boolean hasSingle() {
        return instance.marginals() == 2;
    }

    @Override
    public void recompute(Iterate iterate) {
        measure(iterate, false);
    }

    @Override
    public double evaluate(Iterate iterate) {
        return measure(iterate, true);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        load(iterate);
        // Each slice is given mass 0, so the workers gather no sums that would have to be collected.
        visit(sweeps.exact(k, count), iterate, k, points, count, (i, logMass) -> 0, false);
        for (int p = 0; p < count; p++) {
            marginals[k].set(iterate, k, points[p], iterate.potentials[k][points[p]] + logMasses[k][points[p]]);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        double[] weights = instance.weights(k);
        double rest = 1 - damping;
        WorkerPool pool =
                pass(iterate, k, (i, logMass) -> rest == 0 ? weights[i] : weights[i] * Math.exp(rest * logMass),
                false);
        for (int i = 0; i < shape[k]; i++) {
            boolean empty = logMasses[k][i] == Double.NEGATIVE_INFINITY;
            iterate.potentials[k][i] = empty ? iterate.potentials[k][i] : -damping * logMasses[k][i];
            marginals[k].set(iterate, k, i, empty ? Double.NEGATIVE_INFINITY : rest * logMasses[k][i]);
        }
        load(iterate);
        setOthers(iterate, k, pool);
        return 1;
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        double[] logRatios = iterate.logRatios[k];
        WorkerPool pool = sweeps.exact(k, count);
        visit(pool, iterate, k, batch, count, changes[k], false);
        double floor = drain(pool);
        for (int l = 0; l < shape.length; l++) {
            if (l != k && marginals[l].gain(ops, gains[l], floor)) {
                logDomain.prepare(iterate, k, batch, count);
                for (int j = 0; j < shape[l]; j++) {
                    if (Double.isNaN(marginals[l].logRatios[j])) {
                        marginals[l].set(iterate, l, j, logDomain.after(iterate, k, batch, count, l, j));
                    }
                }
            }
            if (l != k) {
                marginals[l].publish(iterate, l);
            }
        }
        for (int b = 0; b < count; b++) {
            if (logRatios[batch[b]] != Double.NEGATIVE_INFINITY) {
                iterate.potentials[k][batch[b]] -= logRatios[batch[b]];
                logScales[k][batch[b]] = iterate.potentials[k][batch[b]] + instance.logWeights(k)[batch[b]];
                marginals[k].set(iterate, k, batch[b], 0);
            }
        }
    }

    @Override
    public Optional<double[][]> sum(Iterate iterate, Sum sum) {
        return shape.length > 2 || (sum instanceof Sum.Weighted && instance.cost().sparse().isPresent())
                ? Optional.empty() : Optional.of(new CpuSum(instance, ops, threads).means(iterate, sum));
    }

    @Override
    public Optional<EntryList> scan(Scan scan) {
        if (scanner == null) {
            scanner = new CpuScan(instance.cost(), ops, threads);
        }
        return Optional.of(scanner.scan(scan, sweeps.storedRows()));
    }

    /** Computes every marginal, and returns the transport cost if asked. */
    private double measure(Iterate iterate, boolean withCost) {
        int k = instance.pivot();
        WorkerPool pool = pass(iterate, k, (i, logMass) -> Math.exp(logMass + logScales[k][i]), withCost);
        double cost = pool.cost();
        for (int i = 0; i < shape[k]; i++) {
            marginals[k].set(iterate, k, i, iterate.potentials[k][i] + logMasses[k][i]);
        }
        setOthers(iterate, k, pool);
        return cost;
    }

    /** Visits every slice along an axis, in single precision if that proves to be enough. */
    private WorkerPool pass(Iterate iterate, int k, WorkerPool.Masses masses, boolean withCost) {
        load(iterate);
        Optional<WorkerPool> single = withCost ? Optional.empty() : sweeps.single(iterate, k);
        if (single.isPresent()) {
            visit(single.get(), iterate, k, all, shape[k], masses, false);
            if (Arrays.stream(logMasses[k]).allMatch(logMass -> Math.abs(logMass) < MAX_FLOAT_LOG_MASS)) {
                return single.get();
            }
            drain(single.get());
        }
        visit(sweeps.exact(k, shape[k]), iterate, k, all, shape[k], masses, withCost);
        return sweeps.exact(k);
    }

    /** Sets the log scales from the potentials. Every call keeps them current, so {@link #project} skips this. */
    private void load(Iterate iterate) {
        for (int l = 0; l < shape.length; l++) {
            double[] potentials = iterate.potentials[l];
            double[] logWeights = instance.logWeights(l);
            double[] into = logScales[l];
            for (int j = 0; j < into.length; j++) {
                into[j] = potentials[j] + logWeights[j];
            }
        }
    }

    private void visit(WorkerPool pool, Iterate iterate, int k, int[] points, int count, WorkerPool.Masses masses,
            boolean cost) {
        for (int p = 0; p < count; p++) {
            double x = iterate.logRatios[k][points[p]];
            logMasses[k][points[p]] = (Double.isFinite(x) ? x : 0) - iterate.potentials[k][points[p]];
        }
        pool.sweep().load(logScales, iterate.eta);
        pool.visit(points, count, logMasses[k], masses, cost);
    }

    /** Collects the workers' sums in {@code gains}, and returns the floor below which a sum may be inaccurate. */
    private double drain(WorkerPool pool) {
        for (double[] gain : gains) {
            Arrays.fill(gain, 0);
        }
        double size = pool.drain(gains);
        return (size > 0 ? pool.sweep().floor(size) : 0) + SUBNORMAL;
    }

    /** Sets every marginal but k from the sums of a pass along k, and recomputes those that underflowed. */
    private void setOthers(Iterate iterate, int k, WorkerPool pool) {
        double floor = drain(pool);
        for (int l = 0; l < shape.length; l++) {
            if (l == k) {
                continue;
            }
            marginals[l].clear();
            int count = 0;
            if (marginals[l].gain(SCALAR_OPS, gains[l], floor)) {
                for (int j = 0; j < shape[l]; j++) {
                    if (Double.isNaN(marginals[l].logRatios[j])) {
                        underflowed[count++] = j;
                    }
                }
            }
            marginals[l].publish(iterate, l);
            if (count > 0) {
                recompute(iterate, l, underflowed, count);
            }
        }
    }

    @Override
    public Optional<Contractor> contractor(Layout layout) {
        return CpuContractor.ifFaster(layout, ops, threads, instance.isInColdJvm());
    }

    @Override
    public void close() {
        scanner = null;
        sweeps.close();
    }
}
