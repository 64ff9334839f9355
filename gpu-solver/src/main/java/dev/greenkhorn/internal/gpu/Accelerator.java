package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Variant;

/**
 * One device of a GPU runtime. A runtime supplies memory, and compiles and launches the {@link Kernel}s. All planning
 * is above it. Every fault is a {@link dev.greenkhorn.DeviceUnavailableException}.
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
     * @param integrated whether it is known to share the host's memory
     */
    record Traits(String description, boolean gpu, boolean doubles, int groupSize, int units, long bufferBytes,
            boolean integrated) {
        /** A device that is not known to be integrated. */
        public Traits(String description, boolean gpu, boolean doubles, int groupSize, int units, long bufferBytes) {
            this(description, gpu, doubles, groupSize, units, bufferBytes, false);
        }
    }

    /** The number of elements in each buffer. */
    record Sizes(int command, int state, int costs, int partials, int report) {
        /** The elements of one buffer. */
        public int of(Buffer buffer) {
            return switch (buffer) {
                case COMMAND -> command;
                case STATE -> state;
                case COSTS -> costs;
                case PARTIALS -> partials;
                case REPORT -> report;
            };
        }
    }

    /**
     * The buffers of one solve in one precision, and the kernels that work on them. A buffer holds nothing of use until
     * it is written. Calls take effect in their order, and only a read need wait. It serves one thread.
     */
    interface Program extends AutoCloseable {
        /** The most work-items in a work-group of this kernel. It may compile the kernel. */
        int groupSize(Kernel kernel);

        /** Writes the first {@code count} values to the command buffer, from element {@code at}. */
        void write(int at, int[] values, int count);

        /** The same for a buffer of reals. In single precision the values are rounded. */
        void write(Buffer buffer, int at, double[] values, int count);

        /** Launches a kernel on a grid of one dimension. */
        void launch(Kernel kernel, int groups, int groupSize);

        /** Waits for all earlier calls, and reads {@code count} reals from element {@code at}. */
        void read(Buffer buffer, int at, double[] into, int count);

        /** What has really passed between the host and the device. It may be asked after closing. */
        TimedTraffic traffic();

        /** Notes that the device has dropped a call, so that nothing of this program is kept for a later solve. */
        default void distrust() {}

        @Override
        void close();
    }

    /** What this device is. */
    Traits traits();

    /** Sets aside the buffers of a solve. If it fails, it holds none. */
    Program load(Variant variant, Sizes sizes);

    /** How many kernels have been compiled for this device in this process. */
    long compilations();
}
