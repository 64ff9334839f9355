package dev.greenkhorn.internal.engine;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A small JVM of its own for native code that could harm the user's process. */
public final class ChildJvm {
    private static final List<String> FLAGS = List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "--enable-native-access=ALL-UNNAMED");

    private ChildJvm() {}

    /** Runs a class's main method with this JVM's Java, classes and folders, and with further flags. */
    public static ProcessBuilder builder(Class<?> main, List<String> flags, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(FLAGS);
        command.addAll(flags);
        Stream.of("java.io.tmpdir", "java.library.path").filter(System.getProperties()::containsKey)
                .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
        command.addAll(List.of("-cp", classPath(main), main.getName()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command);
        // An agent or a debugger's port in these is meant for the user's program alone.
        List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS").forEach(builder.environment()::remove);
        return builder;
    }

    /** The files of a class's loaders, which in a server or a notebook are not on the JVM's own class path. */
    private static String classPath(Class<?> main) throws IOException {
        List<String> files = new ArrayList<>();
        for (ClassLoader loader = main.getClassLoader(); loader != null; loader = loader.getParent()) {
            for (URL url : loader instanceof URLClassLoader listed ? listed.getURLs() : new URL[0]) {
                try {
                    files.add(url.getProtocol().equals("file") ? url.toURI().getSchemeSpecificPart() : "");
                } catch (URISyntaxException unescaped) {
                    files.add(url.getPath());
                }
            }
        }
        files.add(System.getProperty("jdk.module.path", ""));
        files.add(System.getProperty("java.class.path", ""));
        files.removeIf(String::isEmpty);
        if (files.isEmpty()) {
            throw new IOException("the classes are in no file");
        }
        return String.join(File.pathSeparator, files);
    }
}
