package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;

/** Writes commands, launches kernels under them, and checks that the device ran every launch. */
public class LaunchQueue {
    /** Stamps vary, so that a launch under a command that did not arrive is seen too. */
    private static final int STAMPS = 1021;

    final Program program;
    private final int mostItems;
    /** The header and the axes' records, as they are to be. */
    private final int[] command;
    /** How many of its first ints the device does not have yet. */
    private int stale;
    private int marker;

    public LaunchQueue(Program program, int axes, int mostItems) {
        this.program = program;
        this.mostItems = Math.min(mostItems, BufferLayout.MAX_GROUP);
        command = new int[BufferLayout.AXES + axes * BufferLayout.AXIS_FIELDS];
        stale = command.length;
        program.write(Buffer.REPORT, BufferLayout.MARKER, new double[1], 1);
    }

    /** Sets a field of the header. */
    public LaunchQueue set(int field, int value) {
        stale = command[field] == value ? stale : Math.max(stale, Math.max(BufferLayout.AXES, field + 1));
        command[field] = value;
        return this;
    }

    /** Sets a field of the record of axis k. */
    public LaunchQueue setAxis(int k, int field, int value) {
        return set(BufferLayout.AXES + k * BufferLayout.AXIS_FIELDS + field, value);
    }

    /** The size of a kernel's work-groups, which is a power of two. */
    public int groupSize(Kernel kernel) {
        return Integer.highestOneBit(Math.min(mostItems, program.groupSize(kernel)));
    }

    /** Launches at least this many work-items. */
    public void launchItems(Kernel kernel, int items) {
        launchGroups(kernel, SlotLayout.ceilDiv(items, groupSize(kernel)));
    }

    /** Launches this many work-groups. */
    public void launchGroups(Kernel kernel, int groups) {
        Cutoff.check();
        if (stale > 0) {
            command[BufferLayout.STAMP] = command[BufferLayout.STAMP] % STAMPS + 1;
            program.write(0, command, stale);
            stale = 0;
        }
        marker = (marker + command[BufferLayout.STAMP]) & BufferLayout.MARKER_MASK;
        program.launch(kernel, groups, groupSize(kernel));
    }

    /** Waits for the launches, and returns the first {@code count} numbers of the report. */
    public double[] report(int count) {
        double[] report = new double[count];
        program.read(Buffer.REPORT, 0, report, count);
        // TornadoVM prints a failed launch or transfer and carries on, which would leave the old sums standing.
        if (report[BufferLayout.MARKER] != marker) {
            program.distrust();
            throw new DeviceUnavailableException(
                    "the device dropped a launch or a transfer; check its driver and free memory, or use the CPU");
        }
        return report;
    }
}
