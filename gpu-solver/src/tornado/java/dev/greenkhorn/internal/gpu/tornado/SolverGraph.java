package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.kernel.Kernel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import uk.ac.manchester.tornado.api.GridScheduler;
import uk.ac.manchester.tornado.api.ImmutableTaskGraph;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.TaskGraph;
import uk.ac.manchester.tornado.api.WorkerGrid;
import uk.ac.manchester.tornado.api.WorkerGrid1D;
import uk.ac.manchester.tornado.api.enums.DataTransferMode;

/**
 * A {@link TaskGraph} over the resident buffers, with its tasks' grids and inboxes, which change between executions.
 * For two clouds, these are the graphs:
 *
 * <pre>
 * step:   unpack, project, unpack, sumPoints, fold, selectBest
 * pass:   unpack, sumPoints, fold          (once for each marginal)
 * upload: unpack
 * </pre>
 *
 * <p>Every task writes the report buffer, so TornadoVM keeps them in this order.
 */
final class SolverGraph {
    private static final String BUFFERS = "buffers";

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

    private final ImmutableTaskGraph snapshot;
    private final List<String> taskNames = new ArrayList<>();
    private final List<WorkerGrid> grids = new ArrayList<>();
    private final Map<Integer, Inbox> inboxes = new HashMap<>();

    private SolverGraph(TaskGraph graph, ResidentBuffers buffers, List<Task> tasks) {
        KernelContext context = new SteadyContext();
        // Naming the context here is what makes closing the plan free it.
        graph.transferToDevice(DataTransferMode.FIRST_EXECUTION, context);
        for (Task task : tasks) {
            String id = task instanceof Task.Launch launch ? launch.kernel().function() : "unpack" + inboxes.size();
            switch (task) {
                case Task.Launch launch -> buffers.addLaunch(graph, id, context, launch);
                case Task.Unpack unpack -> {
                    Inbox inbox = buffers.newInbox(unpack.size());
                    graph.transferToDevice(DataTransferMode.EVERY_EXECUTION, inbox.orders(), inbox.values());
                    buffers.addUnpack(graph, id, context, inbox);
                    inboxes.put(grids.size(), inbox);
                }
            }
            taskNames.add(graph.getTaskGraphName() + "." + id);
            grids.add(new WorkerGrid1D(1));
        }
        snapshot = graph.snapshot();
    }

    /** The graph that allocates the buffers, sends none of them, and leaves them on the device. */
    static SolverGraph persisting(ResidentBuffers buffers) {
        TaskGraph graph = new TaskGraph(BUFFERS)
                .transferToDevice(DataTransferMode.UNDER_DEMAND, buffers.all())
                .persistOnDevice(buffers.all());
        return new SolverGraph(graph, buffers, List.of(new Task.Unpack(Inbox.Size.COMMAND)));
    }

    /** A graph of these tasks, over the buffers that the persisting graph has left on the device. */
    static SolverGraph consuming(ResidentBuffers buffers, List<Task> tasks) {
        return new SolverGraph(new TaskGraph(name(tasks)).consumeFromDevice(BUFFERS, buffers.all()), buffers, tasks);
    }

    ImmutableTaskGraph snapshot() {
        return snapshot;
    }

    /** The inbox of the task at this place, which must be an unpacking one. */
    Inbox inbox(int task) {
        return inboxes.get(task);
    }

    /** Sets the grid of the task at this place, for the next executions. */
    void setGrid(int task, int groups, int groupSize) {
        grids.get(task).setGlobalWork((long) groups * groupSize, 1, 1);
        grids.get(task).setLocalWork(groupSize, 1, 1);
    }

    void addGridsTo(GridScheduler scheduler) {
        for (int task = 0; task < grids.size(); task++) {
            scheduler.addWorkerGrid(taskNames.get(task), grids.get(task));
        }
    }

    /** What TornadoVM's profiler and its other tools call the graph. */
    private static String name(List<Task> tasks) {
        List<Kernel> kernels = tasks.stream().filter(Task.Launch.class::isInstance)
                .map(task -> ((Task.Launch) task).kernel()).toList();
        if (kernels.contains(Kernel.PROJECT) || kernels.contains(Kernel.SELECT_BEST)) {
            return "step";
        }
        return kernels.contains(Kernel.FOLD) ? "pass" : kernels.isEmpty() ? "upload" : kernels.getFirst().function();
    }
}
