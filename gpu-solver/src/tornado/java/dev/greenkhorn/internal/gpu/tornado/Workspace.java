package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.lang.foreign.Arena;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import uk.ac.manchester.tornado.api.DataRange;
import uk.ac.manchester.tornado.api.GridScheduler;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.TornadoExecutionResult;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/**
 * Resident buffers, and the execution plans that work on them. It serves one solve at a time, and later solves reuse
 * it, since TornadoVM ties compiled code to a graph's arrays. A plan cannot take new graphs, so each graph gets a plan
 * when it is first needed, together with the graph that holds the buffers. Only {@link TornadoThread} may run it.
 */
final class Workspace {
    /** The places of the two graphs in a plan. */
    private static final int BUFFERS = 0;
    private static final int WORK = 1;

    private record Planned(SolverGraph graph, TornadoExecutionPlan plan) {}

    private final TornadoDevice device;
    private final Real real;
    private final Sizes capacity;
    private final Arena arena = Arena.ofShared();
    private final ResidentBuffers buffers;
    private final SolverGraph holder;
    private final Map<List<Task>, Planned> plans = new HashMap<>();

    Workspace(TornadoDevice device, Real real, Sizes capacity) {
        this.device = device;
        this.real = real;
        this.capacity = capacity;
        try {
            buffers = new ResidentBuffers(real, capacity, arena);
            holder = SolverGraph.persisting(buffers);
        } catch (RuntimeException | Error e) {
            arena.close();
            throw e;
        }
        holder.setGrid(0, holder.inbox(0).pack(new ArrayDeque<>(), 1), 1);
    }

    boolean has(List<Task> tasks) {
        return plans.containsKey(tasks);
    }

    /** Builds the graph of these tasks and its plan, and compiles it. */
    void compile(List<Task> tasks) {
        SolverGraph graph = SolverGraph.consuming(buffers, tasks);
        GridScheduler grids = new GridScheduler();
        holder.addGridsTo(grids);
        graph.addGridsTo(grids);
        TornadoExecutionPlan plan = new TornadoExecutionPlan(holder.snapshot(), graph.snapshot());
        plans.put(tasks, new Planned(graph, plan));
        plan.withDevice(device)
                .withGridScheduler(grids)
                // The default flags ask for relaxed maths, which would reorder the differences that keep the digits.
                .withCompilerFlags(TornadoVMBackendType.OPENCL, "-w");
        // A graph consumes its buffers from the one that ran before it, and then keeps them.
        plan.withGraph(BUFFERS).execute();
        plan.withGraph(WORK).withPreCompilation();
    }

    /** The compiled graph of these tasks. */
    SolverGraph graph(List<Task> tasks) {
        return plans.get(tasks).graph();
    }

    /** Runs that graph, and waits for it. */
    TornadoExecutionResult execute(List<Task> tasks) {
        // This compiles nothing again. Without it, a compiled graph refuses to run once any other plan has been closed.
        return plans.get(tasks).plan().withGraph(WORK).withPreCompilation().execute();
    }

    /** Fetches a part of a buffer, as an execution has left it. */
    void fetch(TornadoExecutionResult result, Buffer buffer, int at, double[] into, int count) {
        TornadoNativeArray array = buffers.get(buffer);
        result.transferToHost(new DataRange(array).withOffset(at).withSize(count));
        for (int i = 0; i < count; i++) {
            into[i] = array instanceof FloatArray floats ? floats.get(at + i) : ((DoubleArray) array).get(at + i);
        }
    }

    boolean fits(Real wanted, Sizes sizes) {
        return real == wanted && Stream.of(Buffer.values()).allMatch(buffer -> sizes.of(buffer) <= capacity.of(buffer));
    }

    Sizes capacity() {
        return capacity;
    }

    int graphs() {
        return plans.size();
    }

    /** The size of the resident buffers. */
    long bytes() {
        return Stream.of(Buffer.values()).mapToLong(buffer -> buffers.get(buffer).getNumBytesOfSegment()).sum();
    }

    /** Frees the buffers and the compiled code. */
    void close() {
        try (arena) {
            plans.values().forEach(planned -> planned.plan().withAllGraphs().freeDeviceMemory());
        }
    }
}
