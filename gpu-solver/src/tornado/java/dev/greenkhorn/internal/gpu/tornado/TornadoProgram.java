package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Variant;
import dev.greenkhorn.internal.gpu.BufferLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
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
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/**
 * One solve's task graph. It compiles on its first run; later runs change only the buffers and the grids. Every
 * execution waits, so the graph has a task for each launch that a run may need, and the spare ones find no rows.
 */
final class TornadoProgram implements Program {
    private final boolean single;
    private final TornadoNativeArray data;
    private final IntBuffer planView;
    private final ByteBuffer inputView;
    private final ByteBuffer outputView;
    private final List<WorkerGrid> sumGrids = new ArrayList<>();
    private final WorkerGrid foldGrid = new WorkerGrid1D(1);
    private final TornadoExecutionPlan execution;

    TornadoProgram(TornadoDevice device, Variant variant, Sizes sizes) {
        single = variant.single();
        data = reals(sizes.data());
        IntArray plan = new IntArray(sizes.plan());
        TornadoNativeArray input = reals(sizes.input());
        TornadoNativeArray partials = reals(sizes.partials());
        TornadoNativeArray output = reals(sizes.output());
        planView = view(plan).asIntBuffer();
        inputView = view(input);
        outputView = view(output);

        // Unless the context is named among the transfers, its buffer is never freed.
        KernelContext context = new KernelContext();
        GridScheduler grids = new GridScheduler("run.fold", foldGrid);
        TaskGraph graph = new TaskGraph("run")
                .transferToDevice(DataTransferMode.FIRST_EXECUTION, context, partials)
                .transferToDevice(
                        sizes.streamed() ? DataTransferMode.EVERY_EXECUTION : DataTransferMode.FIRST_EXECUTION, data)
                .transferToDevice(DataTransferMode.EVERY_EXECUTION, plan, input);
        for (int launch = 0; launch < sizes.launches(); launch++) {
            String name = "sum" + launch;
            if (single) {
                graph.task(name, SingleKernels::sum, context, plan, (FloatArray) data, (FloatArray) input,
                        (FloatArray) partials, launch, variant.form(), variant.slots(), variant.dimension(),
                        variant.staged());
            } else {
                graph.task(name, DoubleKernels::sum, context, plan, (DoubleArray) data, (DoubleArray) input,
                        (DoubleArray) partials, launch, variant.form(), variant.slots(), variant.dimension(),
                        variant.staged());
            }
            sumGrids.add(new WorkerGrid1D(1));
            grids.addWorkerGrid("run." + name, sumGrids.get(launch));
        }
        if (single) {
            graph.task("fold", SingleKernels::fold, context, plan, (FloatArray) data, (FloatArray) partials,
                    (FloatArray) output);
        } else {
            graph.task("fold", DoubleKernels::fold, context, plan, (DoubleArray) data, (DoubleArray) partials,
                    (DoubleArray) output);
        }
        execution = new TornadoExecutionPlan(graph.transferToHost(DataTransferMode.EVERY_EXECUTION, output).snapshot());
        // The default flags ask for relaxed maths, which would reorder the differences that keep the digits.
        execution.withDevice(device).withGridScheduler(grids).withCompilerFlags(TornadoVMBackendType.OPENCL, "-w");
    }

    /** TornadoVM does not tell a compiled kernel's own limit. */
    @Override
    public int groupSize() {
        return BufferLayout.MAX_GROUP;
    }

    @Override
    public boolean rigid() {
        return true;
    }

    @Override
    public void store(int at, double[] values, int count) {
        MemorySegment segment = data.getSegment();
        if (single) {
            for (int i = 0; i < count; i++) {
                segment.setAtIndex(ValueLayout.JAVA_FLOAT, (long) at + i, (float) values[i]);
            }
        } else {
            MemorySegment.copy(values, 0, segment, ValueLayout.JAVA_DOUBLE, (long) at * Double.BYTES, count);
        }
    }

    @Override
    public IntBuffer plan() {
        return planView;
    }

    @Override
    public ByteBuffer input() {
        return inputView;
    }

    @Override
    public ByteBuffer output() {
        return outputView;
    }

    @Override
    public void run(int group, int launches, int sumGroups, int foldGroups) {
        for (int launch = 0; launch < sumGrids.size(); launch++) {
            resize(sumGrids.get(launch), group, launch < launches ? sumGroups : 1);
        }
        resize(foldGrid, group, foldGroups);
        // A plan keeps the result of every execution, so each runs on a new view of it that is then dropped.
        TornadoLock.call("run its kernels", () -> execution.withoutProfiler().execute());
    }

    @Override
    public void close() {
        TornadoLock.call("free its memory", execution::freeDeviceMemory);
    }

    private TornadoNativeArray reals(int count) {
        return single ? new FloatArray(count) : new DoubleArray(count);
    }

    private static ByteBuffer view(TornadoNativeArray array) {
        return array.getSegment().asByteBuffer().order(ByteOrder.nativeOrder());
    }

    private static void resize(WorkerGrid grid, int group, int groups) {
        grid.setGlobalWork((long) groups * group, 1, 1);
        grid.setLocalWork(group, 1, 1);
    }
}
