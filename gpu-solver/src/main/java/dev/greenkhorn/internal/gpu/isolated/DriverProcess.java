package dev.greenkhorn.internal.gpu.isolated;

import dev.greenkhorn.internal.engine.ChildJvm;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The JVM that runs {@link DriverServer}. It starts when it is first needed, and again if it has ended. */
final class DriverProcess {
    /** It lies in a folder that only this user can enter. */
    static final String SOCKET = "socket";
    private static final String OUTPUT = "output";
    private static final Logger LOG = LoggerFactory.getLogger(DriverProcess.class);
    private static final long START_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final List<String> FLAGS = List.of("-Xmx1g", "-Xmn16m");

    private record Started(Process process, Path folder) {}

    private @Nullable Started started;

    /** Opens a new link. It throws only if the process cannot be started. */
    synchronized Link connect() throws IOException {
        if (started != null) {
            try {
                return connect(started.folder());
            } catch (IOException e) {
                LOG.debug("The drivers' process is started again", e);
                stop();
            }
        }
        Path folder = Files.createTempDirectory("greenkhorn");
        try {
            Process process = builder(folder).start();
            started = new Started(process, folder);
            for (long begun = System.nanoTime(); process.isAlive() && System.nanoTime() - begun < START_NANOS; ) {
                try {
                    return connect(folder);
                } catch (IOException notYetListening) {
                    LockSupport.parkNanos(POLL_NANOS);
                }
            }
            throw new IOException("it did not start: " + new String(Files.readAllBytes(folder.resolve(OUTPUT)),
                    StandardCharsets.UTF_8).lines().findFirst().orElse("no reason was given"));
        } catch (IOException e) {
            stop();
            remove(folder);
            throw e;
        }
    }

    /** Ends the process, if it runs. */
    synchronized void stop() {
        if (started != null) {
            started.process().destroyForcibly();
            remove(started.folder());
            started = null;
        }
    }

    /** Deletes a process's folder. Either process may be the first to. */
    static void remove(Path folder) {
        try {
            Files.deleteIfExists(folder.resolve(SOCKET));
            Files.deleteIfExists(folder.resolve(OUTPUT));
            Files.deleteIfExists(folder);
        } catch (IOException e) {
            LOG.debug("{} could not be deleted", folder, e);
        }
    }

    /** An interrupt would close the channel, so it is held back until that is connected. */
    private static Link connect(Path folder) throws IOException {
        boolean interrupted = false;
        try {
            while (true) {
                interrupted |= Thread.interrupted();
                SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX);
                try {
                    channel.connect(UnixDomainSocketAddress.of(folder.resolve(SOCKET)));
                    return new Link(channel);
                } catch (ClosedByInterruptException e) {
                    LOG.debug("An interrupt closed a link, which is opened again", e);
                } catch (IOException e) {
                    channel.close();
                    throw e;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static ProcessBuilder builder(Path folder) throws IOException {
        List<String> flags = new ArrayList<>(FLAGS);
        flags.add("-XX:ErrorFile=" + folder.resolveSibling("hs_err_pid%p.log"));
        System.getProperties().stringPropertyNames().stream().filter(name -> name.startsWith("org.lwjgl."))
                .forEach(name -> flags.add("-D" + name + "=" + System.getProperty(name)));
        ProcessBuilder builder = ChildJvm.builder(DriverServer.class, flags, folder.toString())
                .redirectErrorStream(true).redirectOutput(folder.resolve(OUTPUT).toFile());
        Path chaining = Path.of(System.getProperty("java.home"), "lib", "libjsig.so");
        // LD_PRELOAD cannot hold a path with a space or a colon.
        if (Files.exists(chaining) && !chaining.toString().matches(".*[ :].*")) {
            builder.environment().merge("LD_PRELOAD", chaining.toString(), (theirs, ours) -> ours + ":" + theirs);
        }
        return builder;
    }
}
