package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What the engines of one solve, or of a series of solves, did with devices. A solve opens many for a tree, or when one
 * fails. One thread.
 */
public final class DeviceLog {
    /** What auto took for a shape: a GPU, or the CPU if that is empty. */
    record Choice(Optional<Gpu> gpu, String reason) {}

    private final Consumer<String> listener;
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<Device> working = new LinkedHashSet<>();
    private final List<Engine> onDevices = new ArrayList<>();
    private final Map<String, Choice> choices = new HashMap<>();
    private Optional<TimedTraffic> ofClosedEngines = Optional.empty();
    private int solves = 1;
    private volatile boolean series;
    private double startSeconds;
    private BooleanSupplier overdue = () -> false;

    public DeviceLog() {
        this(note -> { });
    }

    DeviceLog(Consumer<String> listener) {
        this.listener = listener;
    }

    /** For about this many solves, one after another, of one shape. */
    public static DeviceLog ofSeries(int solves) {
        DeviceLog log = new DeviceLog();
        log.solves = solves;
        log.series = true;
        return log;
    }

    /** Whether it is the log of a series that has not ended. */
    public boolean servesSeries() {
        return series;
    }

    /** How many solves gain from starting a device once. */
    int solves() {
        return solves;
    }

    /** Keeps only the traffic of the engines so far, which must all be closed, so that their costs can be freed. */
    public void forgetClosedEngines() {
        ofClosedEngines = engineTraffic();
        onDevices.clear();
    }

    /** From now on, queries leave this log alone. */
    public void endSeries() {
        forgetClosedEngines();
        series = false;
    }

    /** The log for a query on a solve's plan. Only a series counts its queries. */
    DeviceLog forQuery() {
        return series ? this : new DeviceLog();
    }

    /** What auto took for an earlier instance of this shape in the series. */
    Optional<Choice> choice(Instance instance) {
        return Optional.ofNullable(choices.get(Arrays.toString(instance.shape())));
    }

    void chose(Instance instance, Choice choice) {
        if (series) {
            choices.put(Arrays.toString(instance.shape()), choice);
        }
    }

    /** Has the solve's engines give up waiting for their device once this is true. */
    public void stopWaitingWhen(BooleanSupplier isOverdue) {
        overdue = isOverdue;
    }

    BooleanSupplier overdue() {
        return overdue;
    }

    /** Why each device was chosen or passed over, and which failed. */
    public List<String> notes() {
        return List.copyOf(notes);
    }

    /** The traffic of all the engines, open or closed; empty if none was on a device. */
    public Optional<TimedTraffic> traffic() {
        return engineTraffic().map(total -> total.plus(new TimedTraffic(0, 0, 0, 0, 0, startSeconds)));
    }

    private Optional<TimedTraffic> engineTraffic() {
        return Stream.concat(Stream.of(ofClosedEngines), onDevices.stream().map(Engine::traffic))
                .flatMap(Optional::stream).reduce(TimedTraffic::plus);
    }

    /** Makes a call that lists, checks or measures devices, and counts its time as that of starting them. */
    <T> T starting(Supplier<T> call) {
        long start = System.nanoTime();
        try {
            return call.get();
        } finally {
            startSeconds += (System.nanoTime() - start) * 1e-9;
        }
    }

    /** The first device of a GPU runtime that was used and has not failed. */
    Optional<Device> device() {
        return working.stream().findFirst();
    }

    /** Adds a note, unless it is there already. */
    public void note(String note) {
        notes.add(note);
        listener.accept(note);
    }

    /** Returns the engine, which is on a device of a GPU runtime. */
    Engine opened(Device device, Engine engine) {
        working.add(device);
        onDevices.add(engine);
        return engine;
    }

    void failed(Device device) {
        working.remove(device);
    }
}
