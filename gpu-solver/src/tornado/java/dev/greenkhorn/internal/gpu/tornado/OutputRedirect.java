package dev.greenkhorn.internal.gpu.tornado;

import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.util.function.Supplier;

/** TornadoVM prints its errors on standard output, where a result goes. This sends them to standard error. */
final class OutputRedirect {
    /** The offset of {@code _fileno} in glibc's {@code FILE} on 64-bit machines, which is part of its ABI. */
    private static final long FILENO = 112;
    private static final int STANDARD_OUTPUT = 1;
    private static final int STANDARD_ERROR = 2;

    private OutputRedirect() {}

    /**
     * Points the C library's {@code stdout} stream at standard error, for good; it does nothing without glibc. Java
     * writes to descriptor 1 itself, and is not affected, as it would be by {@code dup2}.
     */
    static void divertNative() {
        SymbolLookup libc = Linker.nativeLinker().defaultLookup();
        if (libc.find("gnu_get_libc_version").isEmpty() || ValueLayout.ADDRESS.byteSize() != Long.BYTES) {
            return;
        }
        libc.find("stdout").ifPresent(variable -> {
            MemorySegment stream =
                    variable.reinterpret(Long.BYTES).get(ValueLayout.ADDRESS, 0).reinterpret(FILENO + Integer.BYTES);
            if (stream.get(ValueLayout.JAVA_INT, FILENO) == STANDARD_OUTPUT) {
                stream.set(ValueLayout.JAVA_INT, FILENO, STANDARD_ERROR);
            }
        });
    }

    /** Makes a call during which this thread's {@code System.out} is standard error. Other threads keep theirs. */
    static <T> T divertJava(Supplier<T> call) {
        PrintStream original = System.out;
        Thread caller = Thread.currentThread();
        System.setOut(new PrintStream(new OutputStream() {
            @Override
            public void write(int b) {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int from, int count) {
                (Thread.currentThread().equals(caller) ? System.err : original).write(bytes, from, count);
            }
        }, false, original.charset()));
        try {
            return call.get();
        } finally {
            System.setOut(original);
        }
    }
}
