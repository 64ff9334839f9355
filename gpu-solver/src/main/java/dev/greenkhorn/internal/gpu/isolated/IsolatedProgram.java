package dev.greenkhorn.internal.gpu.isolated;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.EnumMap;
import java.util.Map;
import org.slf4j.LoggerFactory;

/**
 * A program in the drivers' process. The fault of a write or a launch is thrown by the next read. Its traffic is that
 * between the drivers' process and the device, so the time on the link counts as the host's own.
 */
final class IsolatedProgram implements Program {
    /** The elements of one request, which the drivers' process must hold at once. */
    private static final int PIECE = 1 << 19;

    private final Link link;
    private final Map<Kernel, Integer> groupSizes = new EnumMap<>(Kernel.class);
    private TimedTraffic traffic = TimedTraffic.NONE;
    private boolean closed;

    /** It takes over the link. */
    IsolatedProgram(Link link, int device, Variant variant, Sizes sizes) {
        this.link = link;
        try {
            link.put(Request.LOAD).put(device).put(variant.real()).put(variant.formula()).put(variant.fewDimensions())
                    .put(variant.softwareExp())
                    .put(sizes.command(), sizes.state(), sizes.costs(), sizes.partials(), sizes.report()).reply();
        } catch (DeviceUnavailableException e) {
            link.close();
            throw e;
        }
    }

    @Override
    public int groupSize(Kernel kernel) {
        return groupSizes.computeIfAbsent(kernel, wanted -> link.put(Request.GROUP_SIZE).put(wanted).reply().getInt());
    }

    @Override
    public void write(int at, int[] values, int count) {
        for (int done = 0; done < count; done += Math.min(PIECE, count - done)) {
            int length = Math.min(PIECE, count - done);
            link.put(Request.WRITE_COMMAND).put(at + done, length).put(values, done, length);
        }
    }

    @Override
    public void write(Buffer buffer, int at, double[] values, int count) {
        for (int done = 0; done < count; done += Math.min(PIECE, count - done)) {
            int length = Math.min(PIECE, count - done);
            link.put(Request.WRITE_REALS).put(buffer).put(at + done, length).put(values, done, length);
        }
    }

    @Override
    public void launch(Kernel kernel, int groups, int groupSize) {
        link.put(Request.LAUNCH).put(kernel).put(groups, groupSize);
    }

    @Override
    public void read(Buffer buffer, int at, double[] into, int count) {
        for (int done = 0; done < count; done += Math.min(PIECE, count - done)) {
            int length = Math.min(PIECE, count - done);
            link.put(Request.READ).put(buffer).put(at + done, length).reply().get(into, done, length);
        }
    }

    @Override
    public TimedTraffic traffic() {
        fetchTraffic(Request.TRAFFIC);
        return traffic;
    }

    /** It returns once the device has its memory back. */
    @Override
    public void close() {
        try (link) {
            fetchTraffic(Request.CLOSE);
        } finally {
            closed = true;
        }
    }

    /** A process that has ended holds no memory, and its last known traffic stands. */
    private void fetchTraffic(Request request) {
        if (closed) {
            return;
        }
        try {
            link.put(request).reply();
            long[] counts = {link.getLong(), link.getLong(), link.getLong(), link.getLong()};
            double[] seconds = new double[2];
            link.get(seconds, 0, seconds.length);
            traffic = new TimedTraffic(counts[0], counts[1], counts[2], counts[3], seconds[0], seconds[1]);
        } catch (DeviceUnavailableException e) {
            LoggerFactory.getLogger(IsolatedProgram.class).debug("The traffic could not be fetched", e);
        }
    }
}
