package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import uk.ac.manchester.tornado.api.GridScheduler;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.WorkerGrid1D;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.DataTransferMode;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/** One solve's task graph. It compiles on its first run; later runs change only the plan and the grids. */
final class TornadoProgram implements Program {
    private final int group;
    private final DoubleArray data;
    private final IntBuffer planView;
    private final DoubleBuffer stateView;
    private final WorkerGrid sumGrid = new WorkerGrid1D(1);
    private final WorkerGrid finishGrid = new WorkerGrid1D(1);
    private final TornadoExecutionPlan execution;

    TornadoProgram(TornadoDevice device, Sizes sizes) {
        group = sizes.group();
        data = new DoubleArray(sizes.data());
        IntArray plan = new IntArray(sizes.plan());
        DoubleArray state = new DoubleArray(sizes.state());
        DoubleArray partials = new DoubleArray(sizes.partials());
        planView = plan.getSegment().asByteBuffer().order(ByteOrder.nativeOrder()).asIntBuffer();
        stateView = state.getSegment().asByteBuffer().order(ByteOrder.nativeOrder()).asDoubleBuffer();

        KernelContext context = new KernelContext();
        TaskGraph graph = new TaskGraph("round")
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, data, partials)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, plan, state)
                .task("sum", SumKernel::sum, context, plan, data, state, partials)
                .task("finish", FinishKernel::finish, context, plan, data, state, partials)
                .transferToHost(DataTransferMode.EVERY_EXECUTION, state);
        GridScheduler grids = new GridScheduler("round.sum", sumGrid);
        grids.addWorkerGrid("round.finish", finishGrid);
        execution = new TornadoExecutionPlan(graph.snapshot());
        // The default flags ask for relaxed maths, which would reorder the differences that keep the digits.
        execution.withDevice(device).withGridScheduler(grids).withCompilerFlags(TornadoVMBackendType.OPENCL, "-w");
    }

    @Override
    public void store(int at, double[] values, int count) {
        MemorySegment.copy(values, 0, data.getSegment(), ValueLayout.JAVA_DOUBLE, (long) at * Double.BYTES, count);
    }

    @Override
    public IntBuffer plan() {
        return planView;
    }

    @Override
    public DoubleBuffer state() {
        return stateView;
    }

    @Override
    public void run(int sumGroups, int finishGroups) {
        resize(sumGrid, sumGroups);
        resize(finishGrid, finishGroups);
        // A plan keeps the result of every execution, so each runs on a new view of it that is then dropped.
        Gate.call("run its kernels", () -> execution.withoutProfiler().execute());
    }

    @Override
    public void close() {
        Gate.call("free its memory", execution::freeDeviceMemory);
    }

    private void resize(WorkerGrid grid, int groups) {
        grid.setGlobalWork((long) groups * group, 1, 1);
        grid.setLocalWork(group, 1, 1);
    }
}
