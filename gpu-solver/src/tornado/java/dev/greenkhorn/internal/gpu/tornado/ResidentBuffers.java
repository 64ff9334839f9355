package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.stream.Stream;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/** The five arrays that stay on the device, in one precision, and the tasks that take them as arguments. */
final class ResidentBuffers {
    private final Real real;
    private final Arena arena;
    private final IntArray command;
    private final TornadoNativeArray state;
    private final TornadoNativeArray costs;
    private final TornadoNativeArray partials;
    private final TornadoNativeArray report;

    /** TornadoVM wants each array on the host too. They lie in the arena. */
    ResidentBuffers(Real real, Sizes sizes, Arena arena) {
        this.real = real;
        this.arena = arena;
        command = ints(sizes.command());
        state = reals(sizes.state());
        costs = reals(sizes.costs());
        partials = reals(sizes.partials());
        report = reals(sizes.report());
    }

    TornadoNativeArray get(Buffer buffer) {
        return switch (buffer) {
            case COMMAND -> command;
            case STATE -> state;
            case COSTS -> costs;
            case PARTIALS -> partials;
            case REPORT -> report;
        };
    }

    Object[] all() {
        return Stream.of(Buffer.values()).map(this::get).toArray();
    }

    Inbox newInbox(Inbox.Size size) {
        return new Inbox(ints(size.ints()), reals(size.reals()));
    }

    /** Adds a task that runs a kernel. */
    void addLaunch(TaskGraph graph, String id, KernelContext context, Task.Launch launch) {
        int variant = launch.variant().code();
        if (real == Real.FLOAT) {
            graph.task(id, FloatKernels.task(launch.kernel(), variant), context, command,
                    (FloatArray) state, (FloatArray) costs, (FloatArray) partials, (FloatArray) report);
        } else {
            graph.task(id, DoubleKernels.task(launch.kernel(), variant), context, command,
                    (DoubleArray) state, (DoubleArray) costs, (DoubleArray) partials, (DoubleArray) report);
        }
    }

    /** Adds a task that unpacks an inbox. */
    void addUnpack(TaskGraph graph, String id, KernelContext context, Inbox inbox) {
        if (real == Real.FLOAT) {
            graph.task(id, FloatKernels::unpack, context, inbox.orders(), (FloatArray) inbox.values(), command,
                    (FloatArray) state, (FloatArray) costs, (FloatArray) partials, (FloatArray) report);
        } else {
            graph.task(id, DoubleKernels::unpack, context, inbox.orders(), (DoubleArray) inbox.values(), command,
                    (DoubleArray) state, (DoubleArray) costs, (DoubleArray) partials, (DoubleArray) report);
        }
    }

    private IntArray ints(int count) {
        return IntArray.fromSegmentShallow(segment((long) count * Integer.BYTES));
    }

    private TornadoNativeArray reals(int count) {
        MemorySegment segment = segment((long) count * real.bytes());
        return real == Real.FLOAT ? FloatArray.fromSegmentShallow(segment) : DoubleArray.fromSegmentShallow(segment);
    }

    private MemorySegment segment(long bytes) {
        return arena.allocate(TornadoNativeArray.ARRAY_HEADER + bytes, Double.BYTES);
    }
}
