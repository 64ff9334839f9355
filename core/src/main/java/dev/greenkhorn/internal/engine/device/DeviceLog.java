package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What the engines of one solve did with devices. A solve opens many for a tree, or when one fails. One thread. */
public final class DeviceLog {
    private final Consumer<String> listener;
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<Device> working = new LinkedHashSet<>();
    private final List<Engine> onDevices = new ArrayList<>();
    private double startSeconds;
    private BooleanSupplier overdue = () -> false;

    public DeviceLog() {
        this(note -> { });
    }

    DeviceLog(Consumer<String> listener) {
        this.listener = listener;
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
        return onDevices.stream().flatMap(engine -> engine.traffic().stream()).reduce(TimedTraffic::plus)
                .map(total -> total.plus(new TimedTraffic(0, 0, 0, 0, 0, startSeconds)));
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
