package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Solution;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.formats.output.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.IntStream;

/** What {@code compare --devices} reports: each device's times, and how far its result is from the first device's. */
final class DeviceRace {
    private static final String TIMES = "%-12s %-16s %9s %9s %9s %9s %9s %9s %15s%n";
    private static final String DIFFERENCES = "%-28s %15s %10s %10s %10s%n";

    private record Run(String device, Solution solution, double startSeconds, double speedUp,
            DeviceDifferences differences) {}

    private final List<Run> runs;

    /** Takes, for each device, its name, its first solve in this process, and its timed solve. */
    DeviceRace(List<String> devices, List<Solution> warmUps, List<Solution> timed) {
        Solution first = timed.get(0);
        runs = IntStream.range(0, devices.size()).mapToObj(d -> new Run(devices.get(d), timed.get(d),
                traffic(warmUps.get(d)).compileSeconds(), first.seconds() / timed.get(d).seconds(),
                DeviceDifferences.between(first, timed.get(d)))).toList();
    }

    void tables(FlagWording wording, PrintWriter out) {
        for (Run run : runs) {
            out.println(TextReport.line("engine", run.solution().engine()));
            run.solution().messages().forEach(note -> out.println(TextReport.line("note", note.in(wording))));
        }
        out.printf("%n" + TIMES, "device", "stop", "steps", "seconds", "speed-up", "waiting", "start-up", "error",
                "transport cost");
        for (Run run : runs) {
            Solution solution = run.solution();
            out.printf(TIMES, run.device(), TextReport.word(solution.stop()), solution.iterations(),
                    TextReport.figure(solution.seconds(), 3), TextReport.figure(run.speedUp(), 3),
                    TextReport.figure(traffic(solution).waitSeconds(), 3), TextReport.figure(run.startSeconds(), 3),
                    TextReport.figure(solution.marginalError(), 2), TextReport.figure(solution.transportCost(), 7));
        }
        out.printf("%n" + DIFFERENCES, "difference from " + runs.get(0).device(), "transport cost", "objective",
                "marginals", "potentials");
        for (Run run : runs.subList(1, runs.size())) {
            DeviceDifferences by = run.differences();
            out.printf(DIFFERENCES, run.device(), TextReport.figure(by.transportCost(), 2),
                    TextReport.figure(by.objective(), 2), TextReport.figure(by.marginals(), 2),
                    TextReport.figure(by.potentials(), 2));
        }
    }

    /** Adds one device's fields to its object in the list of runs. */
    void fields(int device, JsonGenerator json) throws IOException {
        Run run = runs.get(device);
        json.writeStringField("device", run.device());
        Json.number(json, "start_seconds", run.startSeconds());
        Json.number(json, "speed_up", run.speedUp());
        run.differences().fields(json);
    }

    private static TimedTraffic traffic(Solution solution) {
        return solution.timedTraffic().orElse(TimedTraffic.NONE);
    }
}
