package dev.greenkhorn.internal.ortools;

import com.google.ortools.Loader;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.solver.columns.LinearProgram;
import dev.greenkhorn.internal.solver.columns.LinearProgramProvider;

/** Loads the native code of OR-Tools when the first linear program is opened, so that no other solve waits for it. */
public final class GlopProvider implements LinearProgramProvider {
    @Override
    public String name() {
        return "GLOP (OR-Tools)";
    }

    @Override
    public LinearProgram open(double[] rightHandSide) {
        try {
            Loader.loadNativeLibraries();
            return new GlopProgram(rightHandSide);
        } catch (LinkageError | RuntimeException e) {
            InvalidProblemException refusal = new InvalidProblemException(ErrorCode.UNSUPPORTED, "the exact optimum of"
                    + " three or more marginals needs OR-Tools, whose native code did not load. It needs its jar"
                    + " for " + System.getProperty("os.name") + " on " + System.getProperty("os.arch") + ", the Java"
                    + " module jdk.zipfs, and 70 MB in a temporary folder from which programs may run, which is now "
                    + System.getProperty("java.io.tmpdir") + " (the Java property java.io.tmpdir)");
            refusal.initCause(e);
            throw refusal;
        }
    }
}
