package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An engine's operations on a device, in one precision. It writes the iterate only once all of a call's work is done.
 * In single precision any call may throw {@link FloatRangeException}.
 */
final class KernelEngine implements Engine {
    /** Stands for no limit on how far an entry may move from its peak. A float holds it. */
    private static final double ANY_MOVE = 1e30;

    private final String name;
    private final Instance instance;
    private final DeviceSums device;
    private final ResidentSteps steps;
    private final Box whole;
    /** For {@link #project}, whose caller guards against drift itself and reads every log-ratio. */
    private final StepRequest unguarded;
    private final FirstPassCheck check;

    KernelEngine(String name, Instance instance, DeviceSums device, Real real) {
        this.name = name;
        this.instance = instance;
        this.device = device;
        steps = new ResidentSteps(instance, device);
        whole = Box.whole(instance.shape());
        unguarded = new StepRequest(instance.shape(), ANY_MOVE, ANY_MOVE);
        check = new FirstPassCheck(instance, real);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void recompute(Iterate iterate) {
        send(iterate, -1);
        device.sum(whole, Tuples.range(instance.marginals()), BufferLayout.KEEP);
        publish(iterate, whole, read(iterate, whole, Tuples.range(instance.marginals())));
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        if (count > 0) {
            send(iterate, k);
            Box box = Box.ofBatch(instance.shape(), k, points, count);
            device.queue.sendBatch(box);
            device.sum(box, new int[] {k}, BufferLayout.KEEP);
            publish(iterate, box, read(iterate, box, k));
        }
    }

    /** The device updates the potentials between the two sums, and the host repeats the update on its own copy. */
    @Override
    public void balance(Iterate iterate, int k) {
        send(iterate, k);
        device.sum(whole, new int[] {k}, BufferLayout.BALANCE);
        device.state.balanced(k);
        int[] others = IntStream.range(0, instance.marginals()).filter(l -> l != k).toArray();
        device.sum(whole, others, BufferLayout.KEEP);

        double[] logSums = read(iterate, whole, k)[k];
        Iterate moved = new Iterate(iterate);
        for (int j = 0; j < logSums.length; j++) {
            moved.potentials[k][j] = logSums[j] == Double.NEGATIVE_INFINITY ? iterate.potentials[k][j] : -logSums[j];
        }
        double[][] all = readAfterWait(moved, whole, others);
        all[k] = logSums;
        System.arraycopy(moved.potentials[k], 0, iterate.potentials[k], 0, logSums.length);
        publish(iterate, whole, all);
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        if (count > 0) {
            steps.step(iterate, k, batch, count, unguarded);
        }
    }

    @Override
    public Optional<StepReport> step(Iterate iterate, int k, int[] batch, int count, StepRequest request) {
        return Optional.of(steps.step(iterate, k, batch, count, request));
    }

    @Override
    public double evaluate(Iterate iterate) {
        send(iterate, -1);
        device.sumWithCost(whole);
        double[][] logSums = read(iterate, whole, Tuples.range(instance.marginals()));
        double cost =
                IntStream.range(0, instance.marginals()).mapToDouble(k -> device.state.readCost(iterate, k)).sum();
        publish(iterate, whole, logSums);
        return cost;
    }

    @Override
    public void verify(Iterate iterate) {
        check.renew();
        recompute(new Iterate(iterate));
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return Optional.of(device.traffic());
    }

    @Override
    public void close() {
        device.close();
    }

    private void send(Iterate iterate, int skipped) {
        steps.forget();
        device.state.sendPotentials(iterate, skipped);
    }

    /** Waits for the launches, and returns the logarithms of the targets' sums. The other marginals' are empty. */
    private double[][] read(Iterate iterate, Box box, int... targets) {
        device.queue.report(BufferLayout.MARKER + 1);
        return readAfterWait(iterate, box, targets);
    }

    private double[][] readAfterWait(Iterate iterate, Box box, int[] targets) {
        double[][] logSums = new double[instance.marginals()][0];
        for (int k : targets) {
            logSums[k] = device.state.readLogSums(box, k);
            check.offer(iterate, box, k, logSums[k]);
        }
        return logSums;
    }

    private void publish(Iterate iterate, Box box, double[][] logSums) {
        for (int k = 0; k < logSums.length; k++) {
            for (int i = 0; i < logSums[k].length; i++) {
                int j = box.index(k, i);
                iterate.logRatios[k][j] = iterate.potentials[k][j] + logSums[k][i];
                iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(iterate.logRatios[k][j]);
            }
        }
    }
}
