package dev.greenkhorn.internal.cpu.simd;

import org.slf4j.LoggerFactory;

/** Picks the fastest loops that this JVM can run, once, and logs the reason for falling back. */
final class VectorOpsLookup {
    static final VectorOps BEST = find();

    private VectorOpsLookup() {}

    private static VectorOps find() {
        if (System.getProperty("java.vm.info", "").matches(".*(emulated-client|interpreted).*")) {
            return instead(new ScalarOps(), "vectors need the optimising compiler, which this JVM has switched off");
        }
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return instead(new AutoVectorOps(), "start Java with --add-modules jdk.incubator.vector to make it faster");
        }
        if (!DoubleVectorOps.suitsProcessor()) {
            return instead(new AutoVectorOps(), "this processor has no vector unit with fused multiply-add");
        }
        return new DoubleVectorOps();
    }

    private static VectorOps instead(VectorOps ops, String reason) {
        LoggerFactory.getLogger(VectorOpsLookup.class).warn("The CPU engine runs {} code: {}", ops.name(), reason);
        return ops;
    }
}
