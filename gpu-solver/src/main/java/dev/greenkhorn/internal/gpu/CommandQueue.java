package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;

/** Writes commands, launches kernels under them, and checks that the device ran every launch. */
final class CommandQueue {
    /** Stamps vary, so that a launch under a command that did not arrive is seen too. */
    private static final int STAMPS = 1021;

    private final Program program;
    private final SlotLayout layout;
    private final int mostItems;
    /** The header and the axes' records, as they are to be. */
    private final int[] command;
    private boolean changed = true;
    private int marker;

    CommandQueue(Program program, SlotLayout layout, int mostItems) {
        this.program = program;
        this.layout = layout;
        this.mostItems = Math.min(mostItems, BufferLayout.MAX_GROUP);
        command = new int[layout.batchList()];
        set(BufferLayout.MARGINALS, layout.shape.length).set(BufferLayout.SLOTS, layout.slots)
                .set(BufferLayout.BOUNDS, layout.bounds()).set(BufferLayout.EDGES, layout.edges());
        for (int k = 0; k < layout.shape.length; k++) {
            setAxis(k, BufferLayout.SIZE, layout.shape[k]).setAxis(k, BufferLayout.START, layout.start(k));
        }
        program.write(layout.identityList(), Tuples.range(layout.longest), layout.longest);
        program.write(Buffer.REPORT, BufferLayout.MARKER, new double[1], 1);
    }

    /** Sets a field of the header. */
    CommandQueue set(int field, int value) {
        changed |= command[field] != value;
        command[field] = value;
        return this;
    }

    /** Sets a field of the record of axis k. */
    CommandQueue setAxis(int k, int field, int value) {
        return set(BufferLayout.AXES + k * BufferLayout.AXIS_FIELDS + field, value);
    }

    /** Sends the batch of a box. The box's parts share it. */
    void sendBatch(Box box) {
        if (box.listed() >= 0) {
            program.write(layout.batchList(), box.batch(), box.extents()[box.listed()]);
        }
    }

    /** Makes this the box of the next launches. With {@code ownTables}, the tables of costs hold only this box. */
    CommandQueue setBox(Box box, boolean ownTables) {
        for (int k = 0; k < layout.shape.length; k++) {
            boolean listed = k == box.listed();
            int list = (listed ? layout.batchList() : layout.identityList()) + box.from()[k];
            setAxis(k, BufferLayout.EXTENT, box.extents()[k]).setAxis(k, BufferLayout.LIST, list)
                    .setAxis(k, BufferLayout.PLACES, ownTables ? layout.identityList() : list)
                    .setAxis(k, BufferLayout.TERMS, (listed ? layout.batchStart() : layout.start(k)) + box.from()[k]);
        }
        return this;
    }

    /** The size of a kernel's work-groups, which is a power of two. */
    int groupSize(Kernel kernel) {
        return Integer.highestOneBit(Math.min(mostItems, program.groupSize(kernel)));
    }

    /** Launches at least this many work-items. */
    void launchItems(Kernel kernel, int items) {
        launchGroups(kernel, SlotLayout.ceilDiv(items, groupSize(kernel)));
    }

    void launchGroups(Kernel kernel, int groups) {
        if (changed) {
            command[BufferLayout.STAMP] = command[BufferLayout.STAMP] % STAMPS + 1;
            program.write(0, command, command.length);
            changed = false;
        }
        marker = (marker + command[BufferLayout.STAMP]) & BufferLayout.MARKER_MASK;
        program.launch(kernel, groups, groupSize(kernel));
    }

    /** Waits for the launches, and returns the first {@code count} numbers of the report. */
    double[] report(int count) {
        double[] report = new double[count];
        program.read(Buffer.REPORT, 0, report, count);
        // TornadoVM prints a failed launch or transfer and carries on, which would leave the old sums standing.
        if (report[BufferLayout.MARKER] != marker) {
            throw new DeviceUnavailableException(
                    "the device dropped a launch or a transfer; check its driver and free memory, or use the CPU");
        }
        return report;
    }
}
