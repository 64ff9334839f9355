package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.stream.IntStream;

/**
 * An engine's operations in terms of {@link DeviceSums} of one precision. It keeps nothing between calls, and writes
 * the iterate only once all of a call's sums are in. In single precision any call may throw {@link
 * FloatRangeException}.
 */
final class KernelEngine implements Engine {
    /** A sum whose level is this large has lost its digits in single precision, or has lost all its terms. */
    private static final double SINGLE_REACH = 1e5;

    private final String name;
    private final Instance instance;
    private final DeviceSums device;
    private final boolean single;
    private final int[] shape;
    private final IndexBox whole;
    private final ScaledTerms terms;
    private final ScaledTerms sums;

    KernelEngine(String name, Instance instance, DeviceSums device, boolean single) {
        this.name = name;
        this.instance = instance;
        this.device = device;
        this.single = single;
        shape = instance.shape();
        whole = IndexBox.whole(shape);
        terms = new ScaledTerms(shape);
        sums = new ScaledTerms(shape);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void recompute(Iterate iterate) {
        load(iterate);
        int[] all = Tuples.range(shape.length);
        sumAfresh(whole, iterate, all);
        publish(whole, iterate, all);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        if (count > 0) {
            load(iterate);
            IndexBox box = whole.with(k, points, 0, count);
            sumAfresh(box, iterate, k);
            publish(box, iterate, k);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        load(iterate);
        sumAfresh(whole, iterate, k);
        double[] moved = new double[shape[k]];
        for (int j = 0; j < shape[k]; j++) {
            moved[j] = isEmpty(k, j) ? iterate.potentials[k][j] : -sums.log(k, j);
            terms.set(k, j, moved[j] + instance.logWeights(k)[j], 1);
        }
        sumAfresh(whole, iterate, allBut(k));
        for (int j = 0; j < shape[k]; j++) {
            iterate.potentials[k][j] = moved[j];
            set(iterate, k, j, isEmpty(k, j) ? Double.NEGATIVE_INFINITY : 0);
        }
        publish(whole, iterate, allBut(k));
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        if (count == 0) {
            return;
        }
        load(iterate);
        IndexBox box = whole.with(k, batch, 0, count);
        for (int j : box.indices(k)) {
            // The factor e⁻ˣ − 1 of (B.11). For x < 0 it may overflow, so the level takes e⁻ˣ, and leaves 1 − eˣ.
            double x = Double.isFinite(iterate.logRatios[k][j]) ? iterate.logRatios[k][j] : 0;
            terms.set(k, j, terms.levels[k][j] - Math.min(x, 0), x < 0 ? -Math.expm1(x) : Math.expm1(-x));
        }
        int[] others = allBut(k);
        device.sum(box, others, iterate.eta, terms, false, sums);
        for (int l : others) {
            for (int j = 0; j < shape[l]; j++) {
                if (sums.factors[l][j] != 0) {
                    double level = iterate.potentials[l][j] + sums.levels[l][j];
                    set(iterate, l, j, gain(iterate.logRatios[l][j], level, sums.factors[l][j]));
                }
            }
        }
        for (int j : box.indices(k)) {
            if (Double.isFinite(iterate.logRatios[k][j])) {
                iterate.potentials[k][j] -= iterate.logRatios[k][j];
                set(iterate, k, j, 0);
            }
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        load(iterate);
        int k = instance.pivot();
        device.sum(whole, new int[] {k}, iterate.eta, terms, true, sums);
        double total = 0;
        for (int j = 0; j < shape[k]; j++) {
            if (sums.factors[k][j] != 0) {
                total += sums.factors[k][j] * Math.exp(sums.levels[k][j] + terms.levels[k][j]);
            }
        }
        recompute(iterate);
        return total;
    }

    @Override
    public void close() {
        device.close();
    }

    /** log(eˣ + factor·exp(level)), or −∞ if cancellation has left nothing. */
    private static double gain(double x, double level, double factor) {
        double after = level < x ? x + Math.log1p(factor * Math.exp(level - x))
                : level + Math.log(factor + Math.exp(x - level));
        return Double.isNaN(after) ? Double.NEGATIVE_INFINITY : after;
    }

    private void load(Iterate iterate) {
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                terms.set(k, j, iterate.potentials[k][j] + instance.logWeights(k)[j], 1);
            }
        }
    }

    private void sumAfresh(IndexBox box, Iterate iterate, int... targets) {
        device.sum(box, targets, iterate.eta, terms, false, sums);
        for (int t = 0; single && t < targets.length; t++) {
            for (int j : box.indices(targets[t])) {
                if (!(Math.abs(sums.levels[targets[t]][j]) < SINGLE_REACH)) {
                    throw new FloatRangeException(true);
                }
            }
        }
    }

    private void publish(IndexBox box, Iterate iterate, int... targets) {
        for (int k : targets) {
            for (int j : box.indices(k)) {
                set(iterate, k, j, iterate.potentials[k][j] + sums.levels[k][j] + Math.log(sums.factors[k][j]));
            }
        }
    }

    private void set(Iterate iterate, int k, int j, double logRatio) {
        iterate.logRatios[k][j] = logRatio;
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(logRatio);
    }

    private boolean isEmpty(int k, int j) {
        return sums.levels[k][j] == Double.NEGATIVE_INFINITY;
    }

    private int[] allBut(int k) {
        return IntStream.range(0, shape.length).filter(l -> l != k).toArray();
    }
}
