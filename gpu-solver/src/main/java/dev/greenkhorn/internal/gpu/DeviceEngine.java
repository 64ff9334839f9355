package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import java.nio.DoubleBuffer;

/** The engine over any {@link Accelerator}. The iterate is written only once all of a call's rounds have run. */
final class DeviceEngine implements Engine {
    /** C/η beyond this is forbidden, which keeps every true logarithm above {@link Layout#EMPTY} / 2. */
    private static final double LARGEST_EXPONENT = 1e300;

    private final String name;
    private final Instance instance;
    private final int[] shape;
    private final Residence residence;
    private final Planner planner;
    private final Program program;
    private final DoubleBuffer state;

    /** Takes the {@code --device} name, such as {@code tornado:0}. */
    DeviceEngine(String device, Accelerator accelerator, Instance instance) {
        Traits traits = accelerator.traits();
        if (!traits.doubles()) {
            throw new DeviceUnavailableException(
                    traits.description() + " has no double precision; use another device, or --device cpu");
        }
        name = device + " (" + traits.description() + ")";
        this.instance = instance;
        shape = instance.shape();
        residence = new Residence(instance, traits.bufferBytes());
        planner = new Planner(shape, residence, traits);
        program = accelerator.load(planner.sizes());
        state = program.state();
        try {
            residence.store(program);
            planner.store(program.plan());
        } catch (RuntimeException e) {
            program.close();
            throw e;
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void recompute(Iterate iterate) {
        load(iterate);
        planner.round(program, Layout.AFRESH).sumAllBut(-1).run();
        fetchMarginals(iterate);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        load(iterate);
        if (count > 0) {
            planner.round(program, Layout.AFRESH).within(k, points, count).sum(k).run();
        }
        for (int p = 0; p < count; p++) {
            fetch(iterate, k, points[p]);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        load(iterate);
        planner.round(program, Layout.AFRESH).sumAndSettle(k).run();
        planner.round(program, Layout.AFRESH).sumAllBut(k).run();
        state.get(potentials(k), iterate.potentials[k]);
        fetchMarginals(iterate);
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        if (count > 0) {
            planner.round(program, Layout.INCREMENT).within(k, batch, count).sumAllBut(k).settle(k).run();
            state.get(potentials(k), iterate.potentials[k]);
            fetchMarginals(iterate);
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        load(iterate);
        planner.round(program, Layout.TRANSPORT).sum(0).run();
        double total = 0;
        for (int j = 0; j < shape[0]; j++) {
            double sum = state.get(scores(0) + j);
            if (sum != 0) {
                total += sum * Math.exp(state.get(logRatios(0) + j) + instance.logWeights(0)[j]);
            }
        }
        recompute(iterate);
        return total;
    }

    @Override
    public void close() {
        program.close();
    }

    private void load(Iterate iterate) {
        state.put(Layout.INVERSE_ETA, 1 / iterate.eta);
        state.put(Layout.COST_LIMIT, Math.min(Layout.FORBIDDEN, LARGEST_EXPONENT * iterate.eta));
        for (int k = 0; k < shape.length; k++) {
            state.put(potentials(k), iterate.potentials[k]).put(scores(k), iterate.scores[k]);
            for (int j = 0; j < shape[k]; j++) {
                double logRatio = iterate.logRatios[k][j];
                state.put(logRatios(k) + j, logRatio > Layout.EMPTY ? logRatio : Layout.EMPTY);
            }
        }
    }

    private void fetchMarginals(Iterate iterate) {
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                fetch(iterate, k, j);
            }
        }
    }

    private void fetch(Iterate iterate, int k, int j) {
        double logRatio = state.get(logRatios(k) + j);
        boolean empty = logRatio < Layout.EMPTY / 2;
        iterate.logRatios[k][j] = empty ? Double.NEGATIVE_INFINITY : logRatio;
        iterate.scores[k][j] = empty ? Double.POSITIVE_INFINITY : state.get(scores(k) + j);
    }

    private int potentials(int k) {
        return Layout.POTENTIALS + residence.start(k);
    }

    private int logRatios(int k) {
        return potentials(k) + residence.points();
    }

    private int scores(int k) {
        return logRatios(k) + residence.points();
    }
}
