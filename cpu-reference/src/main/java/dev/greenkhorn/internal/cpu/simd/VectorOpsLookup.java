package dev.greenkhorn.internal.cpu.simd;

import org.slf4j.LoggerFactory;

/** Picks between the vector and the scalar loops, once, and logs the reason for falling back. */
final class VectorOpsLookup {
    static final VectorOps BEST = find();

    private VectorOpsLookup() {}

    private static VectorOps find() {
        String reason;
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            reason = "start Java with --add-modules jdk.incubator.vector to make it several times faster";
        } else if (System.getProperty("java.vm.info", "").matches(".*(emulated-client|interpreted).*")) {
            reason = "the Vector API needs the optimising compiler, which this JVM has switched off";
        } else if (!DoubleVectorOps.suitsProcessor()) {
            reason = "this processor has no vector unit with fused multiply-add";
        } else {
            return new DoubleVectorOps();
        }
        LoggerFactory.getLogger(VectorOpsLookup.class).warn("The CPU engine runs scalar code: {}", reason);
        return new ScalarOps();
    }
}
