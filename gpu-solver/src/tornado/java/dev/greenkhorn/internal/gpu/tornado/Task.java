package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Variant;

/** One task of a graph, with all that is compiled into it. A list of them names a graph. */
sealed interface Task {
    /** Copies the host's writes from an inbox to the buffers. */
    record Unpack(Inbox.Size size) implements Task {}

    /** Runs a kernel. */
    record Launch(Kernel kernel, Variant variant) implements Task {}
}
