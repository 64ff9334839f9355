package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.formats.output.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code greenkhorn devices}. */
@Command(name = "devices", description = "List the devices, the one that auto picks, and why not the others.",
        footer = {"%nExamples:", "  greenkhorn devices", "  greenkhorn devices --benchmark"})
public final class DevicesCommand implements Subcommand {
    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Option(names = "--benchmark", description = "Time each device, and check it against the CPU.")
    boolean benchmark;

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        List<DeviceStatus> devices = Greenkhorn.devices();
        DeviceBenchmark deviceBenchmark =
                new DeviceBenchmark(Engines.installed(), devices, DeviceMeasurement.PASS_SECONDS);
        if (json) {
            out.println(Json.object(fields -> {
                write(devices, fields);
                if (benchmark) {
                    deviceBenchmark.write(fields);
                }
            }));
            return ExitStatus.SOLVED;
        }
        for (DeviceStatus status : devices) {
            String verdict = status.usable() ? "passed over" : "cannot run";
            out.println(TextReport.line(status.device().toString(),
                    (status.picked() ? "auto picks it" : verdict) + ": " + status.reason()));
            if (!status.description().isEmpty()) {
                out.println(TextReport.line("", status.description()));
            }
        }
        if (benchmark) {
            deviceBenchmark.print(out);
        }
        return ExitStatus.SOLVED;
    }

    private static void write(List<DeviceStatus> devices, JsonGenerator json) throws IOException {
        json.writeArrayFieldStart("devices");
        for (DeviceStatus status : devices) {
            json.writeStartObject();
            json.writeStringField("device", status.device().toString());
            json.writeStringField("description", status.description());
            json.writeBooleanField("usable", status.usable());
            json.writeBooleanField("picked", status.picked());
            json.writeStringField("reason", status.reason());
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
