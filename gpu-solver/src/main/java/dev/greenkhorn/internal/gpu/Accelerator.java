package dev.greenkhorn.internal.gpu;

import java.nio.DoubleBuffer;
import java.nio.IntBuffer;

/**
 * One device of a GPU runtime. A runtime supplies memory and the two kernels that {@link Layout} describes; all the
 * planning is above it. Every fault is a {@link dev.greenkhorn.DeviceUnavailableException}.
 */
public interface Accelerator {
    /**
     * What a device is, and what it can hold.
     *
     * @param description the hardware and the runtime
     * @param gpu false for a device that is itself a CPU
     * @param doubles whether it computes in double precision
     * @param groupSize the most work-items in a work-group
     * @param units the number of compute units
     * @param bufferBytes the size of the largest buffer
     */
    record Traits(String description, boolean gpu, boolean doubles, int groupSize, int units, long bufferBytes) {}

    /** The work-group size of one solve, and the number of elements in each of its buffers. */
    record Sizes(int group, int plan, int data, int state, int partials) {}

    /** The buffers and compiled kernels of one solve. It serves one thread. */
    interface Program extends AutoCloseable {
        /** Fills part of the data buffer, which goes to the device once. Only before the first run. */
        void store(int at, double[] values, int count);

        /** The host's copy of the plan buffer. */
        IntBuffer plan();

        /** The host's copy of the state buffer. */
        DoubleBuffer state();

        /** Sends the plan and the state, runs the two kernels on this many work-groups, and fetches the state. */
        void run(int sumGroups, int finishGroups);

        @Override
        void close();
    }

    /** What this device is. */
    Traits traits();

    /** Sets aside the buffers of a solve. */
    Program load(Sizes sizes);
}
