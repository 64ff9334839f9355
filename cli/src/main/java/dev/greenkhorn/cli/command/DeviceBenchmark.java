package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.cli.report.ProductVersion;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.formats.output.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.lwjgl.Version;

/** Tries every device in each precision, and reports it in a form fit to paste into a bug report. */
final class DeviceBenchmark {
    private final Engines engines;
    private final List<DeviceStatus> devices;
    private final double passSeconds;

    DeviceBenchmark(Engines engines, List<DeviceStatus> devices, double passSeconds) {
        this.engines = engines;
        this.devices = devices;
        this.passSeconds = passSeconds;
    }

    /** Each row is printed as it is measured, so a driver that ends the process leaves the earlier ones. */
    void print(PrintWriter out) {
        out.println();
        system().forEach((name, value) -> out.println(TextReport.line(name, value)));
        out.println();
        out.println(row("device", "precision", "points", "entries/s", "difference", "verdict"));
        for (DeviceStatus status : devices) {
            measure(status, result -> {
                boolean ran = result.points() > 0;
                String verdict = result.fault().isEmpty() ? "ok" : "FAILED: " + result.fault();
                out.println(row(result.device(), result.precision(), ran ? result.points() : "-",
                        scientific(result.rate(), 2), scientific(result.difference(), 1),
                        !status.usable() ? "cannot run; see above"
                                : verdict + (emulated(status) ? " (this device is itself a CPU: no GPU figure)" : "")));
                out.flush();
            });
        }
        out.println();
        out.println("entries/s: points x points of a 3-D squared Euclidean cost, over the fastest pass.");
        out.println("difference: the largest relative one in sampled marginals, from scalar CPU code in double.");
    }

    void write(JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("system");
        for (Map.Entry<String, String> fact : system().entrySet()) {
            json.writeStringField(fact.getKey(), fact.getValue());
        }
        json.writeEndObject();
        json.writeArrayFieldStart("benchmark");
        for (DeviceStatus status : devices) {
            List<DeviceMeasurement> results = new ArrayList<>();
            measure(status, results::add);
            for (DeviceMeasurement result : results) {
                json.writeStartObject();
                json.writeStringField("device", result.device().toString());
                json.writeStringField("precision", result.precision());
                json.writeStringField("engine", result.engine());
                json.writeBooleanField("gpu", gpu(status));
                json.writeNumberField("points", result.points());
                Json.number(json, "entries_per_second", result.rate());
                Json.number(json, "difference", result.difference());
                json.writeBooleanField("ok", result.fault().isEmpty());
                json.writeStringField("fault", result.fault());
                json.writeEndObject();
            }
        }
        json.writeEndArray();
    }

    private void measure(DeviceStatus status, Consumer<DeviceMeasurement> results) {
        if (!status.usable()) {
            results.accept(DeviceMeasurement.failed(status.device(), false, status.reason()));
            return;
        }
        results.accept(DeviceMeasurement.of(engines, status.device(), false, passSeconds));
        // The oracle has no single precision.
        if (engines.capabilities(status.device()).role() != Role.ORACLE) {
            results.accept(DeviceMeasurement.of(engines, status.device(), true, passSeconds));
        }
    }

    private boolean gpu(DeviceStatus status) {
        return !status.description().isEmpty() && engines.hardware(status.device()).gpu();
    }

    private boolean emulated(DeviceStatus status) {
        return !status.description().isEmpty()
                && engines.capabilities(status.device()).role() == Role.GPU_RUNTIME && !gpu(status);
    }

    private static Map<String, String> system() {
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("greenkhorn", ProductVersion.current());
        facts.put("os", System.getProperty("os.name") + " " + System.getProperty("os.version") + ", "
                + System.getProperty("os.arch"));
        facts.put("jdk", Runtime.version() + ", " + System.getProperty("java.vendor") + ", heap up to "
                + (Runtime.getRuntime().maxMemory() >> 20) + " MB");
        facts.put("lwjgl", Objects.requireNonNullElse(Version.class.getPackage().getSpecificationVersion(), "unknown"));
        facts.put("tornadovm", ModuleLayer.boot().findModule("tornado.api")
                .map(module -> module.getDescriptor().rawVersion().orElse("unknown")).orElse("not loaded"));
        return facts;
    }

    private static String row(Object... cells) {
        return String.format(Locale.ROOT, "%-11s %-9s %9s %13s %11s  %s", cells);
    }

    private static String scientific(double value, int decimals) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + decimals + "e", value) : "-";
    }
}
