package dev.greenkhorn.internal.gpu.isolated;

import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
    private static final List<String> FLAGS = List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseSerialGC", "-Xmx1g",
            "-Xmn16m", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "--enable-native-access=ALL-UNNAMED");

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
        Path home = Path.of(System.getProperty("java.home"));
        List<String> command = new ArrayList<>(List.of(home.resolve("bin/java").toString()));
        command.addAll(FLAGS);
        command.add("-XX:ErrorFile=" + folder.resolveSibling("hs_err_pid%p.log"));
        System.getProperties().stringPropertyNames().stream()
                .filter(name -> name.startsWith("org.lwjgl.") || name.matches("java\\.(io\\.tmpdir|library\\.path)"))
                .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
        command.addAll(List.of("-cp", classPath(), DriverServer.class.getName(), folder.toString()));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true)
                .redirectOutput(folder.resolve(OUTPUT).toFile());
        Map<String, String> environment = builder.environment();
        // An agent or a debugger's port in these is meant for the user's program alone.
        List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS").forEach(environment::remove);
        Path chaining = home.resolve("lib/libjsig.so");
        // LD_PRELOAD cannot hold a path with a space or a colon.
        if (Files.exists(chaining) && !chaining.toString().matches(".*[ :].*")) {
            environment.merge("LD_PRELOAD", chaining.toString(), (theirs, ours) -> ours + ":" + theirs);
        }
        return builder;
    }

    /** The files of this class's loaders, which in a server or a notebook are not on the JVM's own class path. */
    private static String classPath() throws IOException {
        List<String> files = new ArrayList<>();
        for (ClassLoader loader = DriverProcess.class.getClassLoader(); loader != null; loader = loader.getParent()) {
            for (URL url : loader instanceof URLClassLoader listed ? listed.getURLs() : new URL[0]) {
                try {
                    files.add(url.getProtocol().equals("file") ? url.toURI().getSchemeSpecificPart() : "");
                } catch (URISyntaxException unescaped) {
                    files.add(url.getPath());
                }
            }
        }
        files.add(System.getProperty("jdk.module.path", ""));
        files.add(System.getProperty("java.class.path", ""));
        files.removeIf(String::isEmpty);
        if (files.isEmpty()) {
            throw new IOException("the classes are in no file");
        }
        return String.join(File.pathSeparator, files);
    }
}
