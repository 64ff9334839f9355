package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.Traffic;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.TrafficMeter;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * One solve's buffers. Writes and launches are collected, and go to {@link TornadoThread} together with the next read,
 * so that a step changes threads once. Until then the values to write lie in a staging area.
 */
final class TornadoProgram implements Program {
    private static final long MOST_STAGED_BYTES = 1 << 22;

    private final TornadoAccelerator device;
    private final DeviceMemory memory;
    private final Variant variant;
    private final long[] buffers = new long[Buffer.values().length];
    private final Arena arena = Arena.ofShared();
    private final MemorySegment staging;
    private final List<Runnable> pending = new ArrayList<>();
    private final Set<Kernel> compiled = EnumSet.noneOf(Kernel.class);
    private long staged;
    private final TrafficMeter meter = new TrafficMeter();

    /** Call it on {@link TornadoThread}. */
    TornadoProgram(TornadoAccelerator device, DeviceMemory memory, Variant variant, Sizes sizes) {
        this.device = device;
        this.memory = memory;
        this.variant = variant;
        try {
            staging = arena.allocate(
                    Math.min(MOST_STAGED_BYTES, Double.BYTES * ((long) sizes.state() + sizes.costs())), Double.BYTES);
            for (Buffer buffer : Buffer.values()) {
                buffers[buffer.ordinal()] = memory.allocate(width(buffer) * sizes.of(buffer));
            }
        } catch (RuntimeException | Error e) {
            release();
            throw e;
        }
    }

    /** TornadoVM does not tell a compiled kernel's own limit. */
    @Override
    public int groupSize(Kernel kernel) {
        if (!compiled.contains(kernel)) {
            TornadoThread.call("compile " + kernel.function(), () -> device.graph(kernel, variant));
            compiled.add(kernel);
        }
        return BufferLayout.MAX_GROUP;
    }

    @Override
    public void write(int at, int[] values, int count) {
        inPieces(Buffer.COMMAND, count,
                (from, length) -> MemorySegment.copy(values, from, stage(Buffer.COMMAND, at + from, length),
                        ValueLayout.JAVA_INT, 0, length));
    }

    @Override
    public void write(Buffer buffer, int at, double[] values, int count) {
        inPieces(buffer, count, (from, length) -> {
            MemorySegment piece = stage(buffer, at + from, length);
            if (width(buffer) == Double.BYTES) {
                MemorySegment.copy(values, from, piece, ValueLayout.JAVA_DOUBLE, 0, length);
            } else {
                for (int i = 0; i < length; i++) {
                    piece.setAtIndex(ValueLayout.JAVA_FLOAT, i, (float) values[from + i]);
                }
            }
        });
    }

    @Override
    public void launch(Kernel kernel, int groups, int groupSize) {
        defer(device.launchTraffic(), () -> device.launch(kernel, variant, buffers, groups, groupSize));
    }

    @Override
    public void read(Buffer buffer, int at, double[] into, int count) {
        long width = width(buffer);
        inPieces(buffer, count, (from, length) -> {
            // The queue is in order, so the writes that were staged here are over before this read starts.
            MemorySegment piece = staging.asSlice(0, length * width);
            await(piece.byteSize(), () -> memory.read(buffers[buffer.ordinal()], (at + from) * width, piece));
            for (int i = 0; i < length; i++) {
                into[from + i] = width == Double.BYTES ? piece.getAtIndex(ValueLayout.JAVA_DOUBLE, i)
                        : piece.getAtIndex(ValueLayout.JAVA_FLOAT, i);
            }
        });
    }

    @Override
    public TimedTraffic traffic() {
        return meter.total();
    }

    @Override
    public void close() {
        pending.clear();
        if (arena.scope().isAlive()) {
            TornadoThread.run("free its memory", () -> {
                try {
                    // After a failure, a write may still be reading the staging area.
                    device.finish();
                } finally {
                    release();
                }
            });
        }
    }

    /** Copies some consecutive elements. */
    private interface Copy {
        void of(int from, int length);
    }

    private void inPieces(Buffer buffer, int count, Copy copy) {
        int most = (int) (staging.byteSize() / width(buffer));
        for (long done = 0; done < count; done += most) {
            copy.of((int) done, (int) Math.min(most, count - done));
        }
    }

    /** A piece of the staging area for the caller to fill, which will be written to these elements. */
    private MemorySegment stage(Buffer buffer, int at, int length) {
        long width = width(buffer);
        if (staged + length * width > staging.byteSize()) {
            await(0, device::finish);
        }
        MemorySegment piece = staging.asSlice(staged, length * width);
        staged += Math.ceilDiv(piece.byteSize(), Double.BYTES) * Double.BYTES;
        defer(new Traffic(0, 0, piece.byteSize(), 0), () -> memory.write(buffers[buffer.ordinal()], at * width, piece));
        return piece;
    }

    private void defer(Traffic moved, Runnable call) {
        pending.add(() -> {
            call.run();
            meter.count(moved);
        });
    }

    /** Makes the pending calls, and then one that waits for the device and fetches this many bytes. */
    private void await(long bytes, Runnable wait) {
        defer(new Traffic(0, 1, 0, bytes), wait);
        try {
            TornadoThread.run("run its kernels", () -> pending.forEach(Runnable::run));
            staged = 0;
        } finally {
            pending.clear();
        }
    }

    private void release() {
        try (arena) {
            Arrays.stream(buffers).filter(buffer -> buffer != 0).forEach(memory::free);
        }
    }

    private long width(Buffer buffer) {
        return buffer == Buffer.COMMAND ? Integer.BYTES : variant.real().bytes();
    }
}
