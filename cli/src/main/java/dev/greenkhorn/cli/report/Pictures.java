package dev.greenkhorn.cli.report;

import dev.greenkhorn.Result;
import dev.greenkhorn.Trace;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.pictures.Curves;
import dev.greenkhorn.internal.pictures.Picture;
import java.awt.AWTError;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.function.Supplier;

/** The pictures of {@code --out}. */
public final class Pictures {
    public static final Curves.Axis ERROR = new Curves.Axis("marginal error", true);

    private Pictures() {}

    /** The trace, and the error that was measured at the end. */
    public static Picture convergence(Trace trace, Result result) {
        Curves curves = new Curves(new Curves.Axis("passes", false), ERROR);
        long lastRung = trace.steps().stream().filter(step -> step.eta() != result.eta())
                .mapToLong(Trace.Step::iteration).max().orElse(0);
        trace.steps().forEach(step -> curves.add(step.iteration() > lastRung ? "at eta" : "starting from a larger eta",
                step.passes(), step.marginalError()));
        curves.add("at eta", result.passes(), result.marginalError());
        return curves.draw(result.converged() ? "Converged" : "Not converged");
    }

    /**
     * Stages a picture. If there is no time for it, or drawing fails as on a machine without fonts, the other files are
     * still written.
     */
    public static void stage(OutputFolder files, String name, Supplier<Picture> picture, Extras extras,
            PrintWriter err) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            Optional<Picture> found = extras.find(name, picture);
            if (found.isEmpty()) {
                return;
            }
            found.get().writePng(bytes);
        } catch (IOException | RuntimeException | LinkageError | InternalError | AWTError e) {
            err.println("greenkhorn: warning: " + name + " could not be drawn (" + e + "); drawing needs a JDK with"
                    + " java.desktop, and a font (Debian: fontconfig and fonts-dejavu-core)");
            return;
        }
        files.stageBytes(name, bytes::writeTo);
    }
}
