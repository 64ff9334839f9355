package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Result;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.Json;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The flags that say where a result goes, and the order in which it gets there. */
public final class OutputFlags {
    @Option(names = "--json", order = 30, description = "Print one JSON object in place of the summary.")
    boolean json;

    @Option(names = "--explain", order = 30,
            description = "After the summary, list what the solve chose, when and why. The JSON always has this.")
    boolean explain;

    @Option(names = "--out", paramLabel = "DIR", order = 31,
            description = "Write result.json and the other files there.")
    public @Nullable Path folder;

    /** Opens the {@code --out} folder, or returns null. Call it before the solve, so that a bad folder fails early. */
    public @Nullable OutputFolder open(Inputs inputs) {
        inputs.finish();
        if (json) {
            inputs.readings().forEach(LoggerFactory.getLogger(OutputFlags.class)::info);
        }
        return folder == null ? null : OutputFolder.open(folder);
    }

    /** Refuses a flag whose result would go nowhere. */
    public void require(String flag, boolean given) {
        if (given && folder == null) {
            throw new InvalidProblemException(flag + " writes a file, so it needs --out DIR");
        }
    }

    /** Call it before writing files, so that a failure to write them does not lose the result. */
    public void print(Json.Fields fields, Runnable summary, PrintWriter out) {
        if (json) {
            out.println(Json.object(fields));
        } else {
            summary.run();
        }
        out.flush();
    }

    /** Ends a summary with the decisions of a job, if they were asked for. */
    public void explain(String heading, Result result, PrintWriter out) {
        if (explain) {
            TextReport.explain(heading, result.decisions(), out);
        }
    }

    /** Adds result.json to the staged files, and gives them all their names. */
    public void commit(OutputFolder files, Json.Fields fields, String remark, PrintWriter out, PrintWriter err) {
        files.stageResult(fields);
        String written = files.commit().stream().map(name -> name.replaceFirst("_\\d+\\.", "_*.")).distinct()
                .collect(Collectors.joining(", "));
        (json ? err : out).println(TextReport.line("wrote", folder + ": " + written + remark));
    }
}
