package dev.greenkhorn.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.formats.output.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The benchmark on stand-ins that pass their self-check, and misbehave only on a larger problem. */
class DeviceBenchmarkTest {
    private static final double BRIEF = 1e-4;

    @Test
    void aSoundDeviceIsOkAndIsSaidToBeACpu() {
        DeviceBenchmark benchmark = benchmark(iterate -> { });
        String table = print(benchmark);
        assertThat(table).contains(System.getProperty("os.name"), Runtime.version().toString())
                .containsPattern("lwjgl +3\\.").doesNotContain("FAILED");
        assertThat(table.lines().filter(line -> line.startsWith("opencl:0"))).hasSize(2)
                .allMatch(line -> line.matches(".* (double|mixed) +1500 +\\S+e\\+\\d+ +\\S+e.\\d+ +ok .*a CPU.*"));
        assertThat(Json.object(benchmark::write)).contains("\"gpu\" : false", "\"ok\" : true", "\"jdk\"")
                .doesNotContain("null");
    }

    @Test
    void aWrongMarginalFails() {
        DeviceMeasurement result =
                DeviceMeasurement.of(engines(iterate -> iterate.logRatios[0][0] += 1e-9), Device.OPENCL, false, BRIEF);
        assertThat(result.fault()).contains("disagrees");
        assertThat(result.difference()).isCloseTo(1e-9, within(1e-12));
    }

    @Test
    void aMarginalThatIsNotANumberFails() {
        DeviceMeasurement result = DeviceMeasurement.of(engines(iterate -> iterate.logRatios[0][1] = Double.NaN),
                Device.OPENCL, false, BRIEF);
        assertThat(result.fault()).contains("NaN");
    }

    @Test
    void aDeviceThatThrowsIsARowAndTheOthersStillRun() {
        DeviceBenchmark benchmark = benchmark(iterate -> {
            throw new IllegalStateException("on fire");
        });
        assertThat(print(benchmark)).containsPattern("opencl:0 +double .*FAILED.*on fire")
                .containsPattern("cpu +mixed .* ok");
        assertThat(Json.object(benchmark::write)).contains("\"entries_per_second\" : null", "on fire");
    }

    @Test
    void theProblemGrowsUntilAPassIsLongEnough() {
        DeviceMeasurement result = DeviceMeasurement.of(new Engines(List.of(new CpuProvider()), 0), Device.CPU, true,
                DeviceMeasurement.PASS_SECONDS);
        assertThat(result.fault()).isEmpty();
        assertThat(Math.pow(result.points(), 2) / result.rate()).isGreaterThan(DeviceMeasurement.PASS_SECONDS / 3.01);
    }

    private static String print(DeviceBenchmark benchmark) {
        StringWriter text = new StringWriter();
        benchmark.print(new PrintWriter(text, true));
        return text.toString();
    }

    private static DeviceBenchmark benchmark(Consumer<Iterate> harm) {
        Engines engines = engines(harm);
        return new DeviceBenchmark(engines, engines.survey(), BRIEF);
    }

    private static Engines engines(Consumer<Iterate> harm) {
        return new Engines(List.of(new CpuProvider(), new EngineProvider() {
            @Override
            public String kind() {
                return "opencl";
            }

            @Override
            public Capabilities capabilities() {
                return Capabilities.of(Role.GPU_RUNTIME);
            }

            @Override
            public List<Hardware> devices() {
                return List.of(new Hardware("a stand-in", false));
            }

            @Override
            public Engine open(int device, Instance instance, int threads) {
                Engine real = CpuProvider.scalar(instance, 1);
                return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                        (proxy, method, args) -> {
                            Object result = method.invoke(real, args);
                            if (method.getName().equals("balance") && instance.cost().entries() > 1e6) {
                                harm.accept((Iterate) args[0]);
                            }
                            return result;
                        });
            }
        }), 0);
    }
}
