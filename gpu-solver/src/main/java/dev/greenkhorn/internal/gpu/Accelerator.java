package dev.greenkhorn.internal.gpu;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;

/**
 * One device of a GPU runtime. A runtime supplies memory and the two kernels that {@link BufferLayout} describes; all
 * the planning is above it. Every fault is a {@link dev.greenkhorn.DeviceUnavailableException}.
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

    /**
     * What is compiled into the kernels.
     *
     * @param single whether every real number, in kernels and buffers, is a float
     * @param form one of {@link BufferLayout}'s
     * @param slots the number of marginals, less one
     * @param dimension the coordinates of a point; 0 for a dense cost
     * @param staged how many of them are held in registers and in the tile
     */
    record Variant(boolean single, int form, int slots, int dimension, int staged) {
        /** The size of a real number. */
        public int bytes() {
            return single ? Float.BYTES : Double.BYTES;
        }
    }

    /**
     * The number of elements in each buffer.
     *
     * @param launches the most launches of the sum kernel in a run
     * @param streamed whether the data changes between runs
     */
    record Sizes(int plan, int data, int input, int partials, int output, int launches, boolean streamed) {}

    /** The buffers and compiled kernels of one solve in one precision. It serves one thread. */
    interface Program extends AutoCloseable {
        /** The most work-items in a work-group of these kernels. */
        int groupSize();

        /** Whether each run makes all the launches that it may, and moves the whole of a streamed data buffer. */
        boolean rigid();

        /** Fills part of the data buffer, rounding if need be. After the first run, only if it is streamed. */
        void store(int at, double[] values, int count);

        /** The host's copy of the plan buffer. */
        IntBuffer plan();

        /** The host's copy of the input buffer, in native byte order. */
        ByteBuffer input();

        /** The host's copy of the output buffer, in native byte order. */
        ByteBuffer output();

        /** Sends the plan and the input, launches the sum kernel and then the fold kernel, and waits for the output. */
        void run(int group, int launches, int sumGroups, int foldGroups);

        @Override
        void close();
    }

    /** What this device is. */
    Traits traits();

    /** Sets aside the buffers of a solve. If it fails, it holds none. */
    Program load(Variant variant, Sizes sizes);
}
