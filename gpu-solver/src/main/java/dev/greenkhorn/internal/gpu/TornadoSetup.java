package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import java.io.File;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What TornadoVM needs before it can be loaded.
 *
 * @param home the value of TORNADOVM_HOME, or empty
 * @param jdk the feature release of this JVM
 * @param built whether the kernels were compiled into this build
 * @param flagged whether this JVM was started with an SDK's flags
 * @param loadedVersion the version of the TornadoVM modules in this JVM, or empty if there are none
 */
record TornadoSetup(String home, int jdk, boolean built, boolean flagged, String loadedVersion) {
    private static final int SDK_JDK = 25;
    /** The one version on which the kernels have run. scripts/sdk.sh names it too. */
    private static final String SDK_VERSION = "5.2.0-jdk" + SDK_JDK;
    private static final Pattern API_JAR = Pattern.compile("tornado-api-(\\d.*)\\.jar");
    private static final String JARS = "share/java/tornado";

    /** Looks for the named class without loading it, which an older JVM could not do. */
    static TornadoSetup ofThisJvm(String engineClass) {
        Optional<Module> runtime = ModuleLayer.boot().findModule("tornado.runtime");
        return new TornadoSetup(
                System.getenv().getOrDefault("TORNADOVM_HOME", ""),
                Runtime.version().feature(),
                TornadoSetup.class.getResource("/" + engineClass.replace('.', '/') + ".class") != null,
                runtime.isPresent() && System.getProperty("tornado.load.runtime.implementation") != null,
                runtime.flatMap(module -> module.getDescriptor().rawVersion()).orElse(""));
    }

    /** Throws for the first thing that is missing, with the step that would mend it. */
    void check() {
        String version = version();
        if (!version.isEmpty() && !version.equals(SDK_VERSION)) {
            throw new DeviceUnavailableException("the SDK is TornadoVM " + version + ", but Greenkhorn needs version "
                    + SDK_VERSION + ", the only one that it has run on; ./setup-tornado.sh installs it");
        }
        if (!flagged && home.isBlank()) {
            throw new DeviceUnavailableException(
                    "no TornadoVM SDK was found; run ./setup-tornado.sh, or set TORNADOVM_HOME to an SDK");
        }
        if (!flagged && !new File(home, JARS).isDirectory()) {
            throw new DeviceUnavailableException(
                    "TORNADOVM_HOME is " + home + ", which holds no TornadoVM SDK; run ./setup-tornado.sh");
        }
        if (jdk != SDK_JDK) {
            throw new DeviceUnavailableException("TornadoVM needs JDK " + SDK_JDK + ", and this is JDK " + jdk
                    + "; install JDK " + SDK_JDK + " and point JAVA_HOME at it");
        }
        if (!built) {
            throw new DeviceUnavailableException("Greenkhorn was built without the TornadoVM SDK; run ./greenkhorn, "
                    + "which builds it again, or make a new archive or jars with ./package.sh");
        }
        if (!flagged) {
            throw new DeviceUnavailableException("this JVM was started without TornadoVM's flags; use greenkhorn, "
                    + "or give java the flags that `greenkhorn java-flags` prints");
        }
    }

    /** The version of the SDK that this JVM has, or else of the one in the home folder. It is empty if unknown. */
    private String version() {
        if (flagged || !loadedVersion.isEmpty() || home.isBlank()) {
            return loadedVersion;
        }
        return Stream.of(Objects.requireNonNullElse(new File(home, JARS).list(), new String[0]))
                .map(API_JAR::matcher).filter(Matcher::matches).map(jar -> jar.group(1)).findFirst().orElse("");
    }
}
