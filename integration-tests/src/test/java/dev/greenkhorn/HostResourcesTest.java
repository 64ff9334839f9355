package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.cpu.sweep.StorageBudget;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A solve keeps to the threads that it is given, and to the heap that its host has left. */
class HostResourcesTest {
    @Test
    void aLargeMatrixIsReadOnTheOneThreadAllowed() {
        int n = 2100;
        Set<Thread> readers = ConcurrentHashMap.newKeySet();
        CostTensor cost = CostTensor.view(new int[] {n, n}, (from, count, into, at) -> {
            readers.add(Thread.currentThread());
            Arrays.fill(into, at, at + count, 1);
        });
        Greenkhorn.solve(Problem.of(cost, Measure.uniform(n), Measure.uniform(n)).withEta(1),
                Options.defaults().withDevice(Device.CPU).withThreads(1));
        assertThat(readers).containsExactly(Thread.currentThread());
    }

    @ParameterizedTest
    @ValueSource(strings = {"-XX:+UseSerialGC", "-XX:+UseG1GC"})
    void aTableIsGivenUpWithoutAnOutOfMemoryErrorAndGarbageDoesNotCount(String collector, @TempDir Path folder)
            throws Exception {
        Jvm jvm = Jvm.run(folder, Map.of(), List.of("-Xmx64m", "-XX:+ExitOnOutOfMemoryError", collector),
                CrowdedHeap.class).expect(0);
        assertThat(jvm.out().lines()).containsExactly("beside data: false", "beside garbage: true");
    }

    /** Asks for a table of 16 MB while 48 MB are in use, and again once they are garbage. */
    static final class CrowdedHeap {
        private static final int ROW = 1 << 14;

        private CrowdedHeap() {}

        public static void main(String[] args) {
            try (StorageBudget budget = new StorageBudget(1 << 24)) {
                System.out.println("beside data: " + storesBesideData(budget));
                System.out.println("beside garbage: " + stores(budget));
            }
        }

        private static boolean storesBesideData(StorageBudget budget) {
            byte[][] data = new byte[3 << 10][ROW];
            try {
                return stores(budget);
            } finally {
                Reference.reachabilityFence(data);
            }
        }

        private static boolean stores(StorageBudget budget) {
            return budget.allocate(1 << 24, () -> new byte[1 << 10][ROW]).isPresent();
        }
    }
}
