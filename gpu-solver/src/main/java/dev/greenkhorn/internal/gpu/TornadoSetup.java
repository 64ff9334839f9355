package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import java.io.File;

/**
 * What TornadoVM needs before it can be loaded.
 *
 * @param home the value of TORNADOVM_HOME, or empty
 * @param jdk the feature release of this JVM
 * @param built whether the kernels were compiled into this build
 * @param flagged whether this JVM was started with an SDK's flags
 */
record TornadoSetup(String home, int jdk, boolean built, boolean flagged) {
    private static final int SDK_JDK = 25;

    /** Looks for the named class without loading it, which an older JVM could not do. */
    static TornadoSetup ofThisJvm(String engineClass) {
        return new TornadoSetup(
                System.getenv().getOrDefault("TORNADOVM_HOME", ""),
                Runtime.version().feature(),
                TornadoSetup.class.getResource("/" + engineClass.replace('.', '/') + ".class") != null,
                ModuleLayer.boot().findModule("tornado.runtime").isPresent()
                        && System.getProperty("tornado.load.runtime.implementation") != null);
    }

    /** Throws for the first thing that is missing, with the step that would mend it. */
    void check() {
        if (!flagged && home.isBlank()) {
            throw new DeviceUnavailableException(
                    "no TornadoVM SDK was found; run ./setup-tornado.sh, or set TORNADOVM_HOME to an SDK");
        }
        if (!flagged && !new File(home, "share/java/tornado").isDirectory()) {
            throw new DeviceUnavailableException(
                    "TORNADOVM_HOME is " + home + ", which holds no TornadoVM SDK; run ./setup-tornado.sh");
        }
        if (jdk != SDK_JDK) {
            throw new DeviceUnavailableException("TornadoVM needs JDK " + SDK_JDK + ", and this is JDK " + jdk
                    + "; install JDK " + SDK_JDK + " and point JAVA_HOME at it");
        }
        if (!built) {
            throw new DeviceUnavailableException("Greenkhorn was built without the TornadoVM SDK; run ./greenkhorn, "
                    + "which builds it again, or give Maven -Dtornado.sdk as docs/gpu.md shows");
        }
        if (!flagged) {
            throw new DeviceUnavailableException("this JVM was started without TornadoVM's flags; use ./greenkhorn, "
                    + "or give java the flags that `tornado --printJavaFlags` prints");
        }
    }
}
