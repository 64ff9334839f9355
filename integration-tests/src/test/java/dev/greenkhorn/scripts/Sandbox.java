package dev.greenkhorn.scripts;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/**
 * The real scripts in a scratch checkout whose path has a space, among stand-ins for Maven, the JDKs and the SDK.
 * The JDKs take numbers from 90 up, so that they outrank any that the machine has.
 */
final class Sandbox {
    static final String SOURCE = "core/src/main/java/Main.java";

    final Path folder;
    final Path checkout;
    final Path home;
    final Shell shell;

    Sandbox(Path scratch) throws IOException {
        folder = Files.createDirectory(scratch.toRealPath().resolve("a user"));
        checkout = folder.resolve("checkout");
        home = Files.createDirectory(folder.resolve("home"));
        Files.createDirectories(checkout.resolve("scripts"));
        Files.createDirectories(checkout.resolve(".ci"));
        try (Stream<Path> shared = Files.list(Shell.CHECKOUT.resolve("scripts"))) {
            Stream<String> top = Stream.of("greenkhorn", "setup-tornado.sh", "package.sh", "test.sh", ".ci/run");
            for (String name : Stream.concat(top, shared.map(file -> "scripts/" + file.getFileName())).toList()) {
                Files.copy(Shell.CHECKOUT.resolve(name), checkout.resolve(name), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        for (String name : List.of("pom.xml", ".mvn/jvm.config", "core/pom.xml", SOURCE)) {
            write(checkout.resolve(name), "first\n");
        }
        // Its "jar" lists the sources that it saw. A source or an API jar that says "broken" does not compile.
        tool("mvn", """
                echo "$JAVA_HOME $*" >>"$HOME/maven-runs"
                echo "Maven's chatter"
                cat >/dev/null
                sleep "${BUILD_SECONDS:-0}"
                for flag; do
                    case $flag in -Dtornado.api.jar=*) ! grep broken "${flag#*=}" || exit 1 ;; esac
                done
                ! grep -r broken core/src || exit 1
                mkdir -p cli/target/lib
                touch cli/target/lib/greenkhorn-core-0.1.0.jar cli/target/lib/picocli-4.jar
                grep -r . core/src >cli/target/greenkhorn-cli.jar
                """);
        tool("nvidia-smi", "exit 1");
        shell = new Shell(folder);
        shell.environment.put("HOME", home.toString());
        shell.environment.put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
        jdk(90);
        jdk(91);
    }

    /** A JDK whose java prints its own path and its arguments, then runs the shell code in {@code $PROGRAM}. */
    Path jdk(int major) throws IOException {
        Path jdk = home.resolve(".jdks/jdk-" + major);
        write(jdk.resolve("release"), "JAVA_VERSION=\"" + major + ".0.1\"\n");
        executable(jdk.resolve("bin/javac"), "exit 1");
        executable(jdk.resolve("bin/java"), """
                for last; do :; done
                [ "$last" != -version ] || exit "${BOOT_STATUS:-0}"
                case "$*" in *-Dgreenkhorn.result.descriptor=3*)
                    printf %s "${RUNTIME_NOISE:-}"
                    exec 1>&3 ;;
                esac
                printf '%s\\n' "$0" "$@"
                eval "${PROGRAM:-}"
                """);
        return jdk;
    }

    /** The layout of an SDK that needs the given JDK, with no code in it. */
    Path sdk(String name, int major) throws IOException {
        return sdk(name, "5.2.0-jdk" + major);
    }

    Path sdk(String name, String version) throws IOException {
        Path sdk = folder.resolve(name);
        write(sdk.resolve("tornado-argfile.template"), """
                # a comment
                -Djava.library.path=${TORNADOVM_HOME}/lib

                --module-path .:${TORNADOVM_HOME}/share/java/tornado
                --enable-preview""");
        write(sdk.resolve("lib/libtornado-opencl.so"), name);
        write(sdk.resolve("share/java/graalJars/compiler.jar"), name);
        for (String jar : List.of("tornado-api", "tornado-runtime", "tornado-unittests", "junit")) {
            write(sdk.resolve("share/java/tornado/" + jar + "-" + version + ".jar"), name);
        }
        return sdk;
    }

    void tool(String name, String code) throws IOException {
        executable(folder.resolve("bin").resolve(name), code);
    }

    Shell.Result run(String script, Object... arguments) throws IOException, InterruptedException {
        return shell.run(checkout.resolve(script), arguments);
    }

    List<String> mavenRuns() throws IOException {
        Path log = home.resolve("maven-runs");
        return Files.exists(log) ? Files.readAllLines(log) : List.of();
    }

    static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
    }

    private static void executable(Path file, String code) throws IOException {
        write(file, "#!/bin/sh\n" + code + "\n");
        if (!file.toFile().setExecutable(true)) {
            throw new IOException("cannot make " + file + " executable");
        }
    }
}
