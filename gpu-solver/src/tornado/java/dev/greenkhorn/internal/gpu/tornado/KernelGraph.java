package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.lang.reflect.Proxy;
import java.util.function.LongSupplier;
import uk.ac.manchester.tornado.api.GridScheduler;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TornadoTaskGraphInterface;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.WorkerGrid1D;
import uk.ac.manchester.tornado.api.common.Access;
import uk.ac.manchester.tornado.api.common.SchedulableTask;
import uk.ac.manchester.tornado.api.common.TaskPackage;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.memory.DeviceBufferState;
import uk.ac.manchester.tornado.api.memory.ObjectState;
import uk.ac.manchester.tornado.api.memory.XPUBuffer;
import uk.ac.manchester.tornado.api.runtime.ExecutorFrame;
import uk.ac.manchester.tornado.api.runtime.TornadoAPIProvider;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/**
 * The task graph of one compiled kernel, which serves every solve of the process. TornadoVM ties compiled code to a
 * graph's arrays, so the arrays here are stand-ins, and each launch says which device buffers they stand for. Only
 * {@link TornadoThread} may use it.
 */
final class KernelGraph {
    /** The hash code of a context is part of a PTX kernel's name, and the driver caches compiled code by its text. */
    private static final class SteadyContext extends KernelContext {
        @Override
        public boolean equals(Object other) {
            return other instanceof SteadyContext;
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    private static final String TASK = "run";

    private final TornadoDevice device;
    private final long plan;
    private final TornadoTaskGraphInterface graph;
    private final WorkerGrid grid = new WorkerGrid1D(1);
    private final long[] buffers = new long[Buffer.values().length];

    /** Compiles the kernel. Graphs of one {@code plan} share a queue. */
    KernelGraph(TornadoDevice device, long plan, Kernel kernel, Variant variant) {
        this.device = device;
        this.plan = plan;
        String name = kernel.function() + variant.real().bits() + "v" + variant.code();
        TaskPackage task = task(kernel, variant);
        // A TaskGraph in an execution plan would wait for the device after each launch, and hide why one failed.
        graph = TornadoAPIProvider.loadScheduleRuntime(name);
        graph.addTask(task);
        graph.setDevice(device);
        graph.withGridScheduler(new GridScheduler(name + "." + TASK, grid));
        // The default flags ask for relaxed maths, which would reorder the differences that keep the digits.
        graph.withCompilerFlags(TornadoVMBackendType.OPENCL, "-w");

        // The method comes first, then the context, and then the arrays.
        Object[] arguments = task.getTaskParameters();
        bind(arguments[1], () -> 0);
        for (Buffer buffer : Buffer.values()) {
            bind(arguments[2 + buffer.ordinal()], () -> buffers[buffer.ordinal()]);
        }
        graph.withPreCompilation(new ExecutorFrame(plan));
    }

    /** Queues a launch on these buffers, which are in {@link Buffer}'s order. */
    void launch(long[] on, int groups, int groupSize) {
        System.arraycopy(on, 0, buffers, 0, buffers.length);
        grid.setGlobalWork((long) groups * groupSize, 1, 1);
        grid.setLocalWork(groupSize, 1, 1);
        // Closing any other plan on the device sets this flag, under which a compiled graph refuses to run.
        device.getDeviceContext().setResetToFalse();
        graph.scheduleInner();
    }

    /** The code that the runtime now holds for this kernel. Each compilation makes a new object. */
    Object installedCode() {
        return Internals.call(device, Internals.method(device, "getCodeFromCache", long.class, SchedulableTask.class),
                plan, graph.getTask(TASK));
    }

    /** Tells the graph that an argument is on the device already, so that it allocates, sends and frees nothing. */
    private void bind(Object argument, LongSupplier buffer) {
        Object context = Internals.field(graph, "executionContext");
        Object local = Internals.call(context,
                Internals.method(context, "getLocalStateObject", Object.class, Access.class), argument,
                Access.READ_WRITE);
        DeviceBufferState state = ((ObjectState) Internals.call(local, Internals.method(local, "getDataObjectState")))
                .getDeviceBufferState(device);
        state.setXPUBuffer((XPUBuffer) Proxy.newProxyInstance(XPUBuffer.class.getClassLoader(),
                new Class<?>[] {XPUBuffer.class}, (proxy, method, none) -> switch (method.getName()) {
                    case "toBuffer" -> buffer.getAsLong();
                    case "size" -> 0L;
                    default -> throw new UnsupportedOperationException(method.getName() + " on a resident buffer");
                }));
        state.setContents(true);
        Internals.call(state, Internals.method(state, "setLockBuffer", boolean.class), true);
    }

    private static TaskPackage task(Kernel kernel, Variant variant) {
        KernelContext context = new SteadyContext();
        if (variant.real() == Real.FLOAT) {
            return TaskPackage.createPackage(TASK, FloatKernels.task(kernel, variant.code()), context,
                    new IntArray(1), new FloatArray(1), new FloatArray(1), new FloatArray(1), new FloatArray(1));
        }
        return TaskPackage.createPackage(TASK, DoubleKernels.task(kernel, variant.code()), context,
                new IntArray(1), new DoubleArray(1), new DoubleArray(1), new DoubleArray(1), new DoubleArray(1));
    }
}
