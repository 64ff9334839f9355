package dev.greenkhorn.internal.gpu.tornado;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;

/** PoCL installs a signal handler under which Java's 1 / 0 throws no more, unless its environment says not to. */
final class DivisionFaults {
    private DivisionFaults() {}

    /** Call it before any driver loads. */
    static void keep() {
        Linker linker = Linker.nativeLinker();
        linker.defaultLookup().find("setenv").ifPresent(setenv -> {
            try (Arena arena = Arena.ofConfined()) {
                linker.downcallHandle(setenv, FunctionDescriptor.of(
                        ValueLayout.JAVA_INT, ValueLayout.ADDRESS, ValueLayout.ADDRESS, ValueLayout.JAVA_INT))
                        .invoke(arena.allocateFrom("POCL_SIGFPE_HANDLER"), arena.allocateFrom("0"), 0);
            } catch (Throwable e) {
                throw new IllegalStateException("setenv could not be called", e);
            }
        });
    }
}
