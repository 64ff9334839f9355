package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.TornadoProvider;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntUnaryOperator;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;

/** One of TornadoVM's devices, with a small pool of {@link Workspace}s. Only {@link TornadoThread} touches the pool. */
final class TornadoAccelerator implements Accelerator {
    private static final int MOST_IDLE = 8;
    /** The idle workspaces hold at most this much, and at most a quarter of the device's memory. */
    private static final long MOST_IDLE_BYTES = 1L << 30;
    /** A workspace with more graphs than this has served many kinds of solve, and is not kept. */
    private static final int MOST_GRAPHS = 128;
    /** A buffer has room for half as many elements again, within these limits, so that similar solves fit it. */
    private static final int LEAST_SPARE = 1 << 18;
    private static final int MOST_SPARE = 1 << 24;
    /** TornadoVM puts a header before each array, and refuses one that is as large as the largest buffer. */
    private static final int HEADER_ELEMENTS = 64;

    private final TornadoDevice device;
    private final Traits traits;
    /** The longest unused comes first. */
    private final Deque<Workspace> idle = new ArrayDeque<>();
    private final AtomicLong compilations = new AtomicLong();

    TornadoAccelerator(TornadoDevice device, Traits traits) {
        this.device = device;
        this.traits = traits;
    }

    @Override
    public Traits traits() {
        return traits;
    }

    @Override
    public Program load(Variant variant, Sizes sizes) {
        Workspace workspace = TornadoThread.call("set aside its memory", () -> borrow(variant.real(), sizes));
        TornadoProvider.LENT_BUFFERS.addAndGet(Buffer.values().length);
        return new TornadoProgram(this, variant, workspace);
    }

    @Override
    public long compilations() {
        return compilations.get();
    }

    /** Compiles a graph of a workspace. TornadoVM compiles each task of each graph on its own. */
    void compile(Workspace workspace, List<Task> tasks) {
        workspace.compile(tasks);
        compilations.addAndGet(tasks.size());
    }

    /** With each launch TornadoVM sends the three sizes of its grid. Under OpenCL it waits until they have gone. */
    boolean waitsAtEachLaunch() {
        return device.getTornadoVMBackend() == TornadoVMBackendType.OPENCL;
    }

    /** Takes back a solve's workspace. After a fault its plans cannot be trusted, and memory may be short. */
    void giveBack(Workspace workspace, boolean faulty) {
        TornadoProvider.LENT_BUFFERS.addAndGet(-Buffer.values().length);
        long room = Math.min(MOST_IDLE_BYTES, device.getMaxGlobalMemory() / 4);
        if (faulty || workspace.bytes() > room || workspace.graphs() > MOST_GRAPHS) {
            workspace.close();
        } else {
            idle.addLast(workspace);
        }
        while (idle.size() > (faulty ? 0 : MOST_IDLE) || idle.stream().mapToLong(Workspace::bytes).sum() > room) {
            idle.removeFirst().close();
        }
    }

    /** The smallest idle workspace that fits, and among equals the one last used; or else a new one. */
    private Workspace borrow(Real real, Sizes sizes) {
        Optional<Workspace> fitting = idle.reversed().stream().filter(workspace -> workspace.fits(real, sizes))
                .min(Comparator.comparingLong(Workspace::bytes));
        fitting.ifPresent(idle::remove);
        long limit = Math.min(Integer.MAX_VALUE, traits.bufferBytes() / real.bytes()) - HEADER_ELEMENTS;
        IntUnaryOperator roomy = size -> (int) Math.max(size,
                Math.min(limit, (long) size + Math.clamp(size / 2, LEAST_SPARE, MOST_SPARE)));
        return fitting.orElseGet(() -> new Workspace(device, real, new Sizes(roomy.applyAsInt(sizes.command()),
                roomy.applyAsInt(sizes.state()), roomy.applyAsInt(sizes.costs()), roomy.applyAsInt(sizes.partials()),
                roomy.applyAsInt(sizes.report()))));
    }
}
