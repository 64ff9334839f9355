package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.kernel.Buffer;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Collection;
import java.util.Deque;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;
import uk.ac.manchester.tornado.api.types.arrays.TornadoNativeArray;

/**
 * Two small arrays that go to the device at every execution of a graph, where the unpack kernel copies their contents
 * to the resident buffers. This is how a part of a buffer is written, since TornadoVM sends only whole arrays.
 *
 * @param orders where the orders end, the number of work-items, and then for each write its {@link Buffer}'s ordinal,
 *     its first element, its length and where its values start. The ints to write fill this array from its end.
 * @param values the reals to write
 */
record Inbox(IntArray orders, TornadoNativeArray values) {
    private static final int HEADER = 2;
    private static final int ORDER = 4;
    private static final int ELEMENTS_PER_ITEM = 16;

    /** The lengths of an inbox's arrays. */
    record Size(int ints, int reals) {
        /** Holds the commands of up to 20 marginals, or a command and a small batch. */
        static final Size COMMAND = new Size(256, 1);

        /** Whether these writes are all of ints, and fit at once. */
        boolean holds(Collection<Write> writes) {
            return writes.stream().allMatch(Write::ofInts)
                    && HEADER + writes.stream().mapToLong(write -> ORDER + write.count()).sum() <= ints;
        }
    }

    /** Takes as much of the writes as fits, in their order. Returns how many work-groups are to unpack it. */
    int pack(Deque<Write> writes, int groupSize) {
        int end = HEADER;
        int intsFrom = orders.getSize();
        int reals = 0;
        while (!writes.isEmpty() && end + ORDER < intsFrom && reals < values.getSize()) {
            Write write = writes.removeFirst();
            int count = Math.min(write.count(), write.ofInts() ? intsFrom - end - ORDER : values.getSize() - reals);
            orders.set(end, write.buffer().ordinal());
            orders.set(end + 1, write.at());
            orders.set(end + 2, count);
            if (write.ofInts()) {
                intsFrom -= count;
                orders.set(end + 3, intsFrom);
                MemorySegment.copy(write.values(), 0, orders.getSegment(), (long) intsFrom * Integer.BYTES,
                        (long) count * Integer.BYTES);
            } else {
                orders.set(end + 3, reals);
                putReals(write.values(), reals, count);
                reals += count;
            }
            end += ORDER;
            if (count < write.count()) {
                writes.addFirst(write.after(count));
            }
        }
        int most = Math.max(orders.getSize(), values.getSize());
        int groups = Integer.highestOneBit(Math.ceilDiv(most, ELEMENTS_PER_ITEM * groupSize));
        orders.set(0, end);
        orders.set(1, groups * groupSize);
        return groups;
    }

    /** What each execution sends. */
    long bytes() {
        return orders.getNumBytesOfSegmentWithHeader() + values.getNumBytesOfSegmentWithHeader();
    }

    private void putReals(MemorySegment doubles, int at, int count) {
        if (values instanceof FloatArray floats) {
            for (int i = 0; i < count; i++) {
                floats.set(at + i, (float) doubles.getAtIndex(ValueLayout.JAVA_DOUBLE, i));
            }
        } else {
            MemorySegment.copy(doubles, 0, values.getSegment(), (long) at * Double.BYTES, (long) count * Double.BYTES);
        }
    }
}
