package dev.greenkhorn.internal.ortools;

import com.google.ortools.Loader;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.solver.columns.LinearProgram;
import dev.greenkhorn.internal.solver.columns.LinearProgramProvider;
import java.io.IOException;

/** Loads the native code of OR-Tools when the first linear program is opened, so that no other solve waits for it. */
public final class GlopProvider implements LinearProgramProvider {
    @Override
    public String name() {
        return "GLOP (OR-Tools)";
    }

    @Override
    public LinearProgram open(double[] rightHandSide) {
        try {
            return isGuest() ? new GlopClient(rightHandSide) : openHere(rightHandSide);
        } catch (IOException | LinkageError | RuntimeException e) {
            InvalidProblemException refusal = new InvalidProblemException(ErrorCode.UNSUPPORTED, "the exact optimum of"
                    + " three or more marginals needs OR-Tools, whose native code did not load. It needs its jar"
                    + " for " + System.getProperty("os.name") + " on " + System.getProperty("os.arch") + ", the Java"
                    + " module jdk.zipfs, and 70 MB in a temporary folder from which programs may run, which is now "
                    + System.getProperty("java.io.tmpdir") + " (the Java property java.io.tmpdir)");
            refusal.initCause(e);
            throw refusal;
        }
    }

    static LinearProgram openHere(double[] rightHandSide) {
        Loader.loadNativeLibraries();
        return new GlopProgram(rightHandSide);
    }

    /**
     * Whether another program, such as Python, has started this JVM inside itself. It may hold another version of
     * Protocol Buffers, as conda's PyTorch does. The two would share their parsers' tables, and crash the process.
     */
    private static boolean isGuest() {
        return System.getProperty("sun.java.launcher") == null;
    }
}
