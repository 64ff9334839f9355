package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The engine over any {@link Accelerator}. It gives each call to the single-precision kernels where they will do, and
 * otherwise to the double-precision ones, or to the CPU if the device has no doubles. Each is made on first use.
 */
public final class DeviceEngine implements Engine {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceEngine.class);

    private final String name;
    private final Accelerator accelerator;
    private final Instance instance;
    private final int threads;
    private final double launchScale;
    private final boolean doubles;
    private final Traffic traffic = new Traffic();
    private @Nullable Engine rough;
    private @Nullable Engine exact;
    private boolean suitsSingle;
    /** The η at which single precision last wasted a run. */
    private double failedEta;
    /** Whether the CPU engine, which keeps marginals between calls, has missed a call. */
    private boolean behind;

    /** Takes the {@code --device} name, such as {@code tornado:0}, and the most host threads to use. */
    public DeviceEngine(String device, Accelerator accelerator, Instance instance, int threads) {
        this(device, accelerator, instance, threads, 1);
    }

    /** With launches {@code launchScale} times as long as usual. */
    DeviceEngine(String device, Accelerator accelerator, Instance instance, int threads, double launchScale) {
        Traits traits = accelerator.traits();
        doubles = traits.doubles();
        name = device + " (" + traits.description() + (doubles ? ")" : "; double precision on the CPU)");
        this.accelerator = accelerator;
        this.instance = instance;
        this.threads = threads;
        this.launchScale = launchScale;
        DeviceCostBuffer.check(instance.cost(), !doubles, traits.bufferBytes());
        suitsSingle = FloatRange.holds(instance.cost());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void recompute(Iterate iterate) {
        whole(iterate, engine -> engine.recompute(iterate));
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        Consumer<Engine> call = engine -> engine.recompute(iterate, k, points, count);
        if (!ranInSingle(iterate, call)) {
            call.accept(exact(iterate));
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        whole(iterate, engine -> engine.balance(iterate, k));
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        Consumer<Engine> call = engine -> engine.project(iterate, k, batch, count);
        if (!ranInSingle(iterate, call)) {
            if (behind) {
                exact(iterate).recompute(iterate);
                behind = false;
            }
            call.accept(exact(iterate));
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        behind = false;
        return exact(iterate).evaluate(iterate);
    }

    @Override
    public void close() {
        LOG.debug("{}: {}", name, traffic);
        Engine last = exact;
        exact = null;
        try (last) {
            closeRough();
        }
    }

    Traffic traffic() {
        return traffic;
    }

    private void whole(Iterate iterate, Consumer<Engine> call) {
        if (!ranInSingle(iterate, call)) {
            call.accept(exact(iterate));
            behind = false;
        }
    }

    private boolean ranInSingle(Iterate iterate, Consumer<Engine> call) {
        if (!iterate.single || !suitsSingle || iterate.eta == failedEta || !FloatRange.holds(iterate.eta)) {
            return false;
        }
        try {
            if (rough == null) {
                rough = load(true, iterate.eta);
            }
            call.accept(rough);
            behind = !doubles;
            return true;
        } catch (FloatRangeException e) {
            // Without doubles, every change of engine costs a pass on the CPU.
            failedEta = e.costly || !doubles ? iterate.eta : failedEta;
            return false;
        }
    }

    private Engine exact(Iterate iterate) {
        if (exact == null) {
            if (doubles && instance.cost() instanceof DenseCost) {
                // The device never holds a dense cost twice.
                suitsSingle = false;
                closeRough();
            }
            exact = doubles ? load(false, iterate.eta) : new CpuProvider().open(0, instance, threads);
        }
        return exact;
    }

    private Engine load(boolean single, double eta) {
        double operations = launchScale * (single ? LaunchPlanner.SINGLE_OPERATIONS : LaunchPlanner.DOUBLE_OPERATIONS);
        DeviceSums sums = new DeviceSums(accelerator, instance.cost(), single, operations, traffic);
        try {
            KernelSpotCheck.run(sums, instance.cost(), single, eta);
            return new KernelEngine(name, instance, sums, single);
        } catch (RuntimeException | Error e) {
            sums.closeAfter(e);
            throw e;
        }
    }

    private void closeRough() {
        Engine engine = rough;
        rough = null;
        if (engine != null) {
            engine.close();
        }
    }
}
