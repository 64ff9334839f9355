package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.MarginalSummary;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches a device. If it throws, or returns a result that is not finite or fails a spot check, the call is made again
 * on the next engine, from the potentials as they were before it.
 */
final class FailOver implements Engine {
    private static final Logger LOG = LoggerFactory.getLogger(FailOver.class);

    private final Instance instance;
    private final Function<DeviceUnavailableException, Engine> successor;
    private final Consumer<String> notes;
    private final double[][] lastGood;
    private Engine engine;
    private ToDoubleFunction<Boolean> speedup = single -> 1;
    private boolean closed;
    /** Whether the engine has taken over, and has yet to compute the marginals. */
    private boolean isNew;
    private Optional<TimedTraffic> ofFailedEngines = Optional.empty();

    /** The successor opens the next engine, given the fault, or throws if there is to be none. */
    FailOver(Instance instance, Engine first, Function<DeviceUnavailableException, Engine> successor,
            Consumer<String> notes) {
        this.instance = instance;
        this.engine = first;
        this.successor = successor;
        this.notes = notes;
        lastGood = Tuples.zeros(instance.shape());
    }

    /** Returns itself, with a way to find the {@link #speedup} of whichever device is running. */
    FailOver measuredBy(ToDoubleFunction<Boolean> ofPrecision) {
        speedup = ofPrecision;
        return this;
    }

    @Override
    public double speedup(boolean single) {
        try {
            return speedup.applyAsDouble(single);
        } catch (DeviceUnavailableException e) {
            LOG.warn("{} is taken to be as fast as the CPU, since timing it failed: {}", engine.name(), e.getMessage());
            speedup = unused -> 1;
            return 1;
        }
    }

    @Override
    public String name() {
        return engine.name();
    }

    @Override
    public boolean hasSingle() {
        return engine.hasSingle();
    }

    @Override
    public void recompute(Iterate iterate) {
        attempt(iterate, false, () -> {
            engine.recompute(iterate);
            checkAll(iterate);
        });
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        attempt(iterate, true, () -> {
            engine.recompute(iterate, k, points, count);
            for (int p = 0; p < count; p++) {
                check(iterate, k, points[p]);
            }
        });
    }

    @Override
    public void balance(Iterate iterate, int k) {
        attempt(iterate, false, () -> {
            engine.balance(iterate, k);
            checkAll(iterate);
        });
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        attempt(iterate, true, () -> {
            engine.project(iterate, k, batch, count);
            for (int b = 0; b < count; b++) {
                requireFinite(iterate.potentials[k][batch[b]], "a potential");
            }
        });
    }

    @Override
    public Optional<StepReport> step(Iterate iterate, int k, int[] batch, int count, StepRequest request) {
        // A step changes only its batch, and copying every potential would cost more than the step.
        double[] potentials = iterate.potentials[k];
        double[] before = Arrays.stream(batch, 0, count).mapToDouble(j -> potentials[j]).toArray();
        return attempt(iterate, true, () -> IntStream.range(0, count).forEach(b -> potentials[batch[b]] = before[b]),
                () -> {
            Optional<StepReport> report = engine.step(iterate, k, batch, count, request);
            if (report.isPresent()) {
                checkStep(iterate, k, batch, count);
            }
            return report;
        });
    }

    @Override
    public double errorBound() {
        return engine.errorBound();
    }

    @Override
    public void verify(Iterate iterate) {
        attempt(iterate, true, () -> engine.verify(iterate));
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return Stream.of(ofFailedEngines, engine.traffic()).flatMap(Optional::stream).reduce(TimedTraffic::plus);
    }

    @Override
    public double evaluate(Iterate iterate) {
        double[] cost = new double[1];
        attempt(iterate, false, () -> {
            cost[0] = engine.evaluate(iterate);
            checkAll(iterate);
            MarginalSpotCheck.sample(instance, iterate, engine.errorBound());
            if (!MarginalSpotCheck.overflows(instance, iterate)) {
                requireFinite(cost[0], "the transport cost");
            }
        });
        return cost[0];
    }

    @Override
    public Optional<double[][]> sum(Iterate iterate, Sum sum) {
        return retry(() -> { }, () -> {
            Optional<double[][]> means = engine.sum(iterate, sum);
            means.ifPresent(found -> MeanSpotCheck.sample(instance, iterate, sum, found));
            return means;
        });
    }

    @Override
    public Optional<Contractor> contractor(Layout layout) {
        while (true) {
            try {
                return engine.contractor(layout)
                        .map(contractor -> new WatchedContractor(contractor, fault -> replace(() -> { }, fault)));
            } catch (DeviceUnavailableException e) {
                replace(() -> { }, e);
            }
        }
    }

    /** An engine checks its own shortlists, since the host has to rank them anyway. */
    @Override
    public Optional<EntryList> scan(Scan scan) {
        return retry(() -> { }, () -> engine.scan(scan));
    }

    /** A failure to close is only logged, so that the result of the solve is not lost. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            engine.close();
        } catch (DeviceUnavailableException e) {
            LOG.warn("{} could not be closed: {}", engine.name(), e.getMessage());
        }
    }

    /** A call that {@code continues} from the last one needs a new engine to have computed the marginals first. */
    private void attempt(Iterate iterate, boolean continues, Runnable call) {
        Tuples.copy(iterate.potentials, lastGood);
        attempt(iterate, continues, () -> Tuples.copy(lastGood, iterate.potentials), () -> {
            call.run();
            return iterate;
        });
    }

    private <T> T attempt(Iterate iterate, boolean continues, Runnable restorePotentials, Supplier<T> call) {
        return retry(restorePotentials, () -> {
            if (isNew && continues) {
                engine.recompute(iterate);
                iterate.summary = null;
                checkAll(iterate);
            }
            isNew = false;
            return call.get();
        });
    }

    private <T> T retry(Runnable restorePotentials, Supplier<T> call) {
        while (true) {
            try {
                return call.get();
            } catch (DeviceUnavailableException e) {
                replace(restorePotentials,  e);
            } catch (OutOfMemoryError | LinkageError e) {
                replace(restorePotentials,  new DeviceUnavailableException(e.toString(), e));
            }
        }
    }

    private void replace(Runnable restorePotentials, DeviceUnavailableException fault) {
        restorePotentials.run();
        String failed = engine.name();
        close();
        Optional<TimedTraffic> soFar = traffic();
        engine = successor.apply(fault);
        ofFailedEngines = soFar;
        closed = false;
        isNew = true;
        String note = failed + " failed mid-solve, and " + engine.name() + " carried on: " + fault.getMessage();
        LOG.warn(note);
        notes.accept(note);
    }

    private void checkStep(Iterate iterate, int k, int[] batch, int count) {
        for (int b = 0; b < count; b++) {
            requireFinite(iterate.potentials[k][batch[b]], "a potential");
        }
        MarginalSummary summary = iterate.summary;
        if (summary == null) {
            checkAll(iterate);
        } else {
            requireFinite(Arrays.stream(summary.errors()).sum() + summary.mass(), "the marginal error");
        }
    }

    private void checkAll(Iterate iterate) {
        for (int k = 0; k < instance.marginals(); k++) {
            for (int j = 0; j < instance.shape()[k]; j++) {
                if (!check(iterate, k, j)) {
                    return;
                }
            }
        }
    }

    /** False at a point that truly has no partner, which ends the solve. */
    private boolean check(Iterate iterate, int k, int j) {
        requireFinite(iterate.potentials[k][j], "a potential");
        if (iterate.logRatios[k][j] == Double.NEGATIVE_INFINITY) {
            MarginalSpotCheck.point(instance, iterate, k, j);
            return false;
        }
        requireFinite(iterate.logRatios[k][j], "a marginal");
        if (Double.isNaN(iterate.scores[k][j])) {
            requireFinite(Double.NaN, "a score");
        }
        return true;
    }

    private static void requireFinite(double value, String what) {
        if (!Double.isFinite(value)) {
            throw new DeviceUnavailableException("it computed " + value + " for " + what);
        }
    }
}
