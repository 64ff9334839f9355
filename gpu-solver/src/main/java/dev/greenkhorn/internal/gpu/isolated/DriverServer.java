package dev.greenkhorn.internal.gpu.isolated;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import dev.greenkhorn.internal.gpu.opencl.Driver;
import dev.greenkhorn.internal.gpu.opencl.Handles;
import java.io.IOException;
import java.io.OutputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The program of the drivers' process. A thread answers each {@link Link}'s {@link Request}s. */
public final class DriverServer {
    private final Link link;
    private @Nullable Program program;
    /** After a fault the program takes no more work, and every reply but the traffic's is that fault. */
    private String fault = "";

    private DriverServer(Link link) {
        this.link = link;
    }

    /** Takes the folder of its socket. It ends when its standard input does, so it never outlives its parent. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> DriverProcess.remove(folder)));
        start(() -> {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException e) {
                System.err.println(e);
            }
            DriverProcess.remove(folder);
            // A driver's own clean-up may hang while a kernel runs.
            Runtime.getRuntime().halt(0);
        });
        try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            server.bind(UnixDomainSocketAddress.of(folder.resolve(DriverProcess.SOCKET)));
            while (server.isOpen()) {
                start(new DriverServer(new Link(server.accept()))::serve);
            }
        }
    }

    private static void start(Runnable work) {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        thread.start();
    }

    private void serve() {
        try (link) {
            while (true) {
                answer(link.getEnum(Request.class));
            }
        } catch (DeviceUnavailableException closed) {
            // The other end has gone, which is how every link ends.
        } finally {
            closeProgram();
        }
    }

    private void answer(Request request) {
        switch (request) {
            case DEVICES -> reply(() -> Driver.devices().stream().map(Accelerator::traits).toList(), this::putDevices);
            case COMPILATIONS -> {
                int device = link.getInt();
                reply(() -> Driver.devices().get(device).compilations(), count -> link.put(count));
            }
            case HELD -> reply(() -> Handles.created() - Handles.released(), count -> link.put(count));
            case LOAD -> {
                int device = link.getInt();
                Variant variant = new Variant(link.getEnum(Real.class), link.getInt(), link.getBoolean(),
                        link.getBoolean());
                Sizes sizes = new Sizes(link.getInt(), link.getInt(), link.getInt(), link.getInt(), link.getInt());
                reply(() -> Driver.devices().get(device).load(variant, sizes), loaded -> program = loaded);
            }
            case GROUP_SIZE -> {
                Kernel kernel = link.getEnum(Kernel.class);
                reply(() -> program().groupSize(kernel), size -> link.put(size));
            }
            case WRITE_COMMAND -> {
                int at = link.getInt();
                int[] values = link.getInts(link.getInt());
                attempt(() -> program().write(at, values, values.length));
            }
            case WRITE_REALS -> {
                Buffer buffer = link.getEnum(Buffer.class);
                int at = link.getInt();
                double[] values = new double[link.getInt()];
                link.get(values, 0, values.length);
                attempt(() -> program().write(buffer, at, values, values.length));
            }
            case LAUNCH -> {
                Kernel kernel = link.getEnum(Kernel.class);
                int groups = link.getInt();
                int groupSize = link.getInt();
                attempt(() -> program().launch(kernel, groups, groupSize));
            }
            case READ -> {
                Buffer buffer = link.getEnum(Buffer.class);
                int at = link.getInt();
                double[] values = new double[link.getInt()];
                reply(() -> {
                    program().read(buffer, at, values, values.length);
                    return values;
                }, read -> link.put(read, 0, read.length));
            }
            case TRAFFIC -> putTraffic();
            case CLOSE -> {
                closeProgram();
                putTraffic();
            }
        }
    }

    private void putDevices(List<Traits> devices) {
        link.put(devices.size());
        for (Traits traits : devices) {
            link.put(traits.description()).put(traits.gpu()).put(traits.doubles())
                    .put(traits.groupSize(), traits.units(), traits.bufferBytes()).put(traits.integrated());
        }
    }

    private void putTraffic() {
        TimedTraffic traffic = program().traffic();
        link.put("").put(traffic.launches(), traffic.waits(), traffic.bytesToDevice(), traffic.bytesFromDevice())
                .put(new double[] {traffic.waitSeconds(), traffic.compileSeconds()}, 0, 2);
    }

    private <T> void reply(Supplier<T> work, Consumer<T> put) {
        T result = null;
        try {
            result = fault.isEmpty() ? work.get() : null;
        } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            fail(e);
        }
        link.put(fault);
        if (result != null) {
            put.accept(result);
        }
    }

    private void attempt(Runnable work) {
        try {
            if (fault.isEmpty()) {
                work.run();
            }
        } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            fail(e);
        }
    }

    private void fail(Throwable e) {
        fault = e instanceof DeviceUnavailableException ? String.valueOf(e.getMessage())
                : "the process that runs the OpenCL driver failed (" + e + "); use the CPU";
    }

    private Program program() {
        return Objects.requireNonNull(program);
    }

    private void closeProgram() {
        if (program != null) {
            program.close();
        }
    }
}
