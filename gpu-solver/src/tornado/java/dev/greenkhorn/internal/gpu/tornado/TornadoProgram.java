package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.Traffic;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.TrafficMeter;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import uk.ac.manchester.tornado.api.TornadoExecutionResult;

/**
 * Gathers a solve's launches, and the commands between them, into the tasks of a {@link SolverGraph}. The graph ends,
 * and is executed, at a read, at an upload, or when one of its kernels comes round again. So a solve has few graphs,
 * however many launches it makes.
 */
final class TornadoProgram implements Program {
    /** The elements of one upload of a large table. */
    private static final int BULK = 1 << 19;
    /** The potentials of a pass are about this share of the state, or more. */
    private static final int STATE_PER_UPLOAD = 32;
    private static final long GRID_BYTES = 3 * Long.BYTES;

    /** One task of the next graph, with what this execution gives it: its writes, or the size of its grid. */
    private record Call(Task task, Deque<Write> writes, int groups, int groupSize) {}

    private final TornadoAccelerator device;
    private final Variant variant;
    private final Workspace workspace;
    private final TrafficMeter meter = new TrafficMeter();
    private final List<Call> calls = new ArrayList<>();
    /** The writes since the last launch. */
    private final Deque<Write> writes = new ArrayDeque<>();
    private long waitingElements;
    private @Nullable TornadoExecutionResult last;
    private boolean faulty;
    private boolean closed;

    TornadoProgram(TornadoAccelerator device, Variant variant, Workspace workspace) {
        this.device = device;
        this.variant = variant;
        this.workspace = workspace;
    }

    /** TornadoVM does not tell a compiled kernel's own limit. */
    @Override
    public int groupSize(Kernel kernel) {
        return BufferLayout.MAX_GROUP;
    }

    @Override
    public void write(int at, int[] values, int count) {
        for (long done = 0; done < count; done += BULK) {
            int[] piece = Arrays.copyOfRange(values, (int) done, (int) Math.min(count, done + BULK));
            add(new Write(Buffer.COMMAND, at + (int) done, MemorySegment.ofArray(piece)));
        }
    }

    @Override
    public void write(Buffer buffer, int at, double[] values, int count) {
        for (long done = 0; done < count; done += BULK) {
            double[] piece = Arrays.copyOfRange(values, (int) done, (int) Math.min(count, done + BULK));
            add(new Write(buffer, at + (int) done, MemorySegment.ofArray(piece)));
        }
    }

    @Override
    public void launch(Kernel kernel, int groups, int groupSize) {
        Task launch = new Task.Launch(kernel, variant.of(kernel));
        if (!Inbox.Size.COMMAND.holds(writes)) {
            upload();
        } else if (calls.stream().map(Call::task).anyMatch(launch::equals)) {
            executeCalls();
        }
        // A graph starts with this task even if there is nothing to write, so that one graph serves both cases.
        if (calls.isEmpty() || !writes.isEmpty()) {
            calls.add(unpacking(Inbox.Size.COMMAND, new ArrayDeque<>(writes)));
            writes.clear();
            waitingElements = 0;
        }
        calls.add(new Call(launch, new ArrayDeque<>(0), groups, groupSize));
    }

    @Override
    public void read(Buffer buffer, int at, double[] into, int count) {
        upload();
        // A range of size 0 would mean the whole array.
        if (count > 0) {
            TornadoExecutionResult result = Objects.requireNonNull(last, "nothing has been written");
            meter.waiting(() -> enter("fetch its results", () -> workspace.fetch(result, buffer, at, into, count)));
            meter.count(new Traffic(0, 1, 0, (long) count * variant.real().bytes()));
        }
    }

    @Override
    public TimedTraffic traffic() {
        return meter.total();
    }

    @Override
    public void distrust() {
        faulty = true;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            TornadoThread.run("free its memory", () -> device.giveBack(workspace, faulty));
        }
    }

    private void add(Write write) {
        writes.addLast(write);
        waitingElements += write.count();
        if (waitingElements >= BULK) {
            upload();
        }
    }

    /** Executes the launches so far, and then sends the writes that came after them. */
    private void upload() {
        executeCalls();
        while (!writes.isEmpty()) {
            calls.add(unpacking(uploadSize(), writes));
            executeCalls();
        }
        waitingElements = 0;
    }

    /** An inbox travels whole, so the usual one suits the workspace, and only large tables take a large one. */
    private Inbox.Size uploadSize() {
        boolean ints = writes.getFirst().ofInts();
        int usual = Math.min(BULK, workspace.capacity().state() / STATE_PER_UPLOAD);
        long run = writes.stream().takeWhile(write -> write.ofInts() == ints).mapToLong(Write::count).sum();
        if (run < BULK / 2 || (usual == BULK && !ints)) {
            return new Inbox.Size(usual / 4, usual);
        }
        return ints ? new Inbox.Size(BULK + BULK / 64, 1) : new Inbox.Size(BULK / 64, BULK);
    }

    private Call unpacking(Inbox.Size size, Deque<Write> contents) {
        int groupSize = Integer.highestOneBit(Math.min(BufferLayout.MAX_GROUP, device.traits().groupSize()));
        return new Call(new Task.Unpack(size), contents, 0, groupSize);
    }

    private void executeCalls() {
        if (calls.isEmpty()) {
            return;
        }
        List<Task> tasks = calls.stream().map(Call::task).toList();
        try {
            if (!workspace.has(tasks)) {
                meter.compiling(() -> enter("compile its kernels", () -> device.compile(workspace, tasks)));
            }
            long sent = prepare(workspace.graph(tasks));
            meter.waiting(() -> enter("run its kernels", () -> last = workspace.execute(tasks)));
            meter.count(new Traffic(tasks.size(), 1 + (device.waitsAtEachLaunch() ? tasks.size() : 0), sent, 0));
        } finally {
            calls.clear();
        }
    }

    /** Fills the graph's inboxes and sets its grids. Returns the bytes that its execution will send. */
    private long prepare(SolverGraph graph) {
        long bytes = GRID_BYTES * calls.size();
        for (int place = 0; place < calls.size(); place++) {
            Call call = calls.get(place);
            int groups = call.groups();
            if (call.task() instanceof Task.Unpack) {
                groups = graph.inbox(place).pack(call.writes(), call.groupSize());
                bytes += graph.inbox(place).bytes();
            }
            graph.setGrid(place, groups, call.groupSize());
        }
        return bytes;
    }

    /** A graph that has failed would go on from the middle of its bytecode, so its workspace is not used again. */
    private boolean enter(String purpose, Runnable call) {
        try {
            TornadoThread.run(purpose, call);
            return true;
        } catch (RuntimeException e) {
            distrust();
            throw e;
        }
    }
}
