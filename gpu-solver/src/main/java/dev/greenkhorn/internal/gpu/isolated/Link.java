package dev.greenkhorn.internal.gpu.isolated;

import dev.greenkhorn.DeviceUnavailableException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/**
 * One end of a local socket that carries numbers. What is put is sent at the latest when this end must wait to get. It
 * serves one thread at a time, and a broken link throws {@link DeviceUnavailableException}.
 *
 * <p>The channel does not block, since an interrupt would close one that did. An interrupt only cancels a solve.
 */
final class Link implements AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 17;

    /** Moves some elements of an array, from this one on, to or from a buffer's position. */
    private interface Copy {
        void run(int from, int count);
    }

    private final SocketChannel channel;
    private final Selector selector;
    private final ByteBuffer out = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.nativeOrder());
    private final ByteBuffer in = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.nativeOrder()).flip();

    Link(SocketChannel channel) throws IOException {
        this.channel = channel;
        try {
            channel.configureBlocking(false);
            selector = Selector.open();
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    Link put(long... values) {
        for (long value : values) {
            room(Long.BYTES).putLong(value);
        }
        return this;
    }

    Link put(Enum<?> constant) {
        return put(constant.name());
    }

    Link put(boolean value) {
        return put(value ? 1 : 0);
    }

    Link put(String text) {
        return put(text.length()).put(text.chars().toArray(), 0, text.length());
    }

    Link put(int[] values, int first, int count) {
        put(Integer.BYTES, count, (from, length) -> out.asIntBuffer().put(values, first + from, length));
        return this;
    }

    Link put(double[] values, int first, int count) {
        put(Double.BYTES, count, (from, length) -> out.asDoubleBuffer().put(values, first + from, length));
        return this;
    }

    private void put(int bytes, int count, Copy copy) {
        for (int done = 0; done < count; ) {
            int length = Math.min(count - done, room(bytes).remaining() / bytes);
            copy.run(done, length);
            out.position(out.position() + length * bytes);
            done += length;
        }
    }

    long getLong() {
        return filled(Long.BYTES).getLong();
    }

    int getInt() {
        return (int) getLong();
    }

    boolean getBoolean() {
        return getLong() != 0;
    }

    <E extends Enum<E>> E getEnum(Class<E> type) {
        return Enum.valueOf(type, getText());
    }

    String getText() {
        StringBuilder text = new StringBuilder();
        IntStream.of(getInts(getInt())).forEach(unit -> text.append((char) unit));
        return text.toString();
    }

    int[] getInts(int count) {
        int[] into = new int[count];
        get(Integer.BYTES, count, (from, length) -> in.asIntBuffer().get(into, from, length));
        return into;
    }

    void get(double[] into, int first, int count) {
        get(Double.BYTES, count, (from, length) -> in.asDoubleBuffer().get(into, first + from, length));
    }

    private void get(int bytes, int count, Copy copy) {
        for (int done = 0; done < count; ) {
            int length = Math.min(count - done, filled(bytes).remaining() / bytes);
            copy.run(done, length);
            in.position(in.position() + length * bytes);
            done += length;
        }
    }

    /** Waits for the reply to the last request, and throws the fault that it starts with, if any. */
    Link reply() {
        String fault = getText();
        if (!fault.isEmpty()) {
            throw new DeviceUnavailableException(fault);
        }
        return this;
    }

    /** Sends all that has been put. */
    void flush() {
        try {
            for (out.flip(); out.hasRemaining(); ) {
                if (channel.write(out) == 0) {
                    await(SelectionKey.OP_WRITE);
                }
            }
        } catch (IOException e) {
            throw broken(e);
        } finally {
            out.clear();
        }
    }

    @Override
    public void close() {
        try (channel) {
            selector.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(Link.class).debug("A link to the drivers' process did not close", e);
        }
    }

    private ByteBuffer room(int bytes) {
        if (out.remaining() < bytes) {
            flush();
        }
        return out;
    }

    private ByteBuffer filled(int bytes) {
        if (in.remaining() < bytes) {
            flush();
            try {
                for (in.compact(); in.position() < bytes; ) {
                    int read = channel.read(in);
                    if (read < 0) {
                        throw new EOFException();
                    } else if (read == 0) {
                        await(SelectionKey.OP_READ);
                    }
                }
            } catch (IOException e) {
                throw broken(e);
            } finally {
                in.flip();
            }
        }
        return in;
    }

    private void await(int operation) throws IOException {
        boolean interrupted = Thread.interrupted();
        try {
            channel.register(selector, operation);
            selector.select();
            selector.selectedKeys().clear();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static DeviceUnavailableException broken(IOException cause) {
        return new DeviceUnavailableException("the process that runs the OpenCL driver ended, which a fault in the"
                + " driver or a lack of memory can cause; update the driver, or use the CPU", cause);
    }
}
