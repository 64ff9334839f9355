package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.device.Engines;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Test;

/** What auto and a named device do when a GPU is absent, broken or not worth it. */
class FallbackTest {
    private static final Problem PROBLEM = Problems.clouds(1, 2, 8, 9).withEta(0.1);

    /** The CPU engine under a GPU's name; if {@code wrong}, its transport cost is off in the seventh digit. */
    private static Engine standIn(Instance instance, boolean wrong) {
        Engine real = CpuProvider.scalar(instance, 1);
        return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                (proxy, method, args) -> {
                    Object result = method.getName().equals("name") ? "tornado" : method.invoke(real, args);
                    return wrong && method.getName().equals("evaluate") ? (double) result * (1 + 1e-7) : result;
                });
    }

    private static Engines with(EngineProvider gpu, double gpuEntries) {
        return new Engines(List.of(gpu, new CpuProvider()), gpuEntries);
    }

    private static void assertFallsBack(EngineProvider gpu, String reason) {
        Solution solution = Greenkhorn.solve(PROBLEM, Options.defaults(), with(gpu, 0));
        assertThat(solution.engine()).startsWith("cpu");
        assertThat(solution.transportCost()).isEqualTo(Greenkhorn.solve(PROBLEM).transportCost());
        assertThat(solution.notes()).singleElement().asString().contains("tornado", reason);
        assertThat(with(gpu, 0).survey()).filteredOn(DeviceStatus::picked).extracting(DeviceStatus::device)
                .containsExactly(Device.CPU);
    }

    private static void assertNamedFails(EngineProvider gpu, Device device, String reason) {
        assertThatThrownBy(() -> Greenkhorn.solve(PROBLEM, Options.defaults().withDevice(device), with(gpu, 0)))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining(reason);
    }

    @Test
    void aWorkingGpuIsPickedUnlessTheProblemIsSmall() {
        EngineProvider gpu = Subject.provider("tornado", true, (instance, threads) -> standIn(instance, false));
        assertThat(Greenkhorn.solve(PROBLEM, Options.defaults(), with(gpu, 72)).engine()).isEqualTo("tornado");
        assertThat(Greenkhorn.solve(PROBLEM, Options.defaults(), with(gpu, 73)).engine()).startsWith("cpu");
        assertNamedFails(gpu, Device.of("tornado:1"), "tornado:0");
        assertNamedFails(gpu, Device.of("spark"), "no spark engine");
    }

    @Test
    void aDeviceThatIsItselfACpuRunsOnlyWhenNamed() {
        EngineProvider device = Subject.provider("tornado", false, (instance, threads) -> standIn(instance, false));
        assertFallsBack(device, "itself a CPU");
        assertThat(Greenkhorn.solve(PROBLEM, Options.defaults().withDevice(Device.TORNADO), with(device, 0)).engine())
                .isEqualTo("tornado");
    }

    @Test
    void aDeviceThatComputesWronglyIsNotTrusted() {
        EngineProvider gpu = Subject.provider("tornado", true, (instance, threads) -> standIn(instance, true));
        assertFallsBack(gpu, "self-check");
        assertNamedFails(gpu, Device.TORNADO, "self-check");
    }

    @Test
    void aMissingNativeLibraryIsPassedOver() {
        EngineProvider gpu = Subject.provider("tornado", true, (instance, threads) -> {
            throw new UnsatisfiedLinkError("libOpenCL.so.1");
        });
        assertFallsBack(gpu, "libOpenCL.so.1");
        assertNamedFails(gpu, Device.TORNADO, "libOpenCL.so.1");
    }

    /** Whatever this machine has, auto solves, and gives a reason if it is on the CPU. */
    @Test
    void theInstalledProvidersAlwaysLeaveAutoAWay() {
        Engines engines = new Engines(
                ServiceLoader.load(EngineProvider.class).stream().map(ServiceLoader.Provider::get).toList(), 0);
        Solution solution = Greenkhorn.solve(PROBLEM, Options.defaults(), engines);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.engine().startsWith("opencl") || solution.notes().get(0).startsWith("opencl")).isTrue();
        if (solution.engine().startsWith("cpu")) {
            assertThat(solution.notes()).anyMatch(note -> note.startsWith("tornado"));
        }
    }
}
