package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A JVM learns of a null reference by SIGSEGV, and drivers that are built on LLVM take that signal for themselves. */
@EnabledOnOs(OS.LINUX)
class DriverSignalsTest {
    /** With no cache, every kernel is really built. */
    private static final Map<String, String> PLAIN = Map.of("LD_PRELOAD", "", "POCL_KERNEL_CACHE", "0");
    /** Compiled code soon tests for null itself, but the interpreter takes the signal every time. */
    private static final List<String> INTERPRETED =
            List.of("-XX:CompileCommand=quiet", "-XX:CompileCommand=exclude," + Host.class.getName() + "::length");

    @TempDir
    Path folder;

    @Test
    void otherThreadsMayThrowNullPointerExceptionsWhileDevicesAreListedAndKernelsBuilt() throws Exception {
        Subject.installed(Device.OPENCL);
        Path scratch = Files.createDirectory(folder.resolve("t"));
        Jvm jvm = Jvm.run(folder, PLAIN,
                Stream.concat(INTERPRETED.stream(), Stream.of("-Djava.io.tmpdir=" + scratch)).toList(), Host.class);

        assertThat(jvm.expect(0).out().lines()).containsExactly("listed amid faults", "solved amid faults",
                "no driver and no libjsig in this process");
        // The drivers' process ends with its parent, and takes its socket with it.
        for (int waits = 0; waits < 300 && hasSocketFolder(scratch); waits++) {
            Thread.sleep(100);
        }
        assertThat(hasSocketFolder(scratch)).isFalse();
    }

    private static boolean hasSocketFolder(Path scratch) throws IOException {
        try (Stream<Path> files = Files.list(scratch)) {
            return files.anyMatch(file -> file.getFileName().toString().startsWith("greenkhorn"));
        }
    }

    /** A program whose other threads never stop dereferencing null. */
    static final class Host {
        private static final int THREADS = 4;
        private static final long PAUSE_NANOS = 200_000;
        private static final AtomicLong FAULTS = new AtomicLong();

        public static void main(String[] args) throws IOException {
            for (int t = 0; t < THREADS; t++) {
                Thread thread = new Thread(Host::fault);
                thread.setDaemon(true);
                thread.start();
            }
            amidFaults("listed", () -> assertThat(Greenkhorn.devices())
                    .anyMatch(status -> status.device().kind().equals("opencl") && status.usable()));
            Problem problem = Problems.tensor(1, 8, 9).withEta(0.1);
            double right = Greenkhorn.solve(problem, Options.defaults().withDevice(Device.CPU)).transportCost();
            amidFaults("solved", () -> assertThat(Greenkhorn.solve(problem,
                    Options.defaults().withDevice(Device.OPENCL)).transportCost()).isCloseTo(right, within(1e-5)));
            assertThat(Files.readString(Path.of("/proc/self/maps"), StandardCharsets.ISO_8859_1))
                    .doesNotContain("libOpenCL", "libjsig");
            System.out.println("no driver and no libjsig in this process");
        }

        private static void amidFaults(String what, Runnable work) {
            long before = FAULTS.get();
            work.run();
            System.out.println(what + (FAULTS.get() > before ? " amid faults" : " in peace"));
        }

        private static void fault() {
            while (true) {
                try {
                    FAULTS.addAndGet(length(FAULTS.get() < 0 ? new int[0] : null));
                } catch (RuntimeException e) {
                    FAULTS.addAndGet(e instanceof NullPointerException ? 1 : 0);
                }
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        }

        private static int length(int[] array) {
            return array.length;
        }
    }
}
