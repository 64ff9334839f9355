package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.gpu.OpenClProvider;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A device that faults mid-solve. The expected value is the oracle's, undisturbed. */
class FailOverTest {
    private static final Problem PROBLEM = Problems.clouds(1, 2, 18, 19).withEta(0.05);
    private static final Options OPTIONS = Options.defaults().withTolerance(1e-11);

    /** On the CPU engine these compute nothing, so they cannot go wrong. */
    private static final Set<String> IDLE_CALLS = Set.of("hasSingle", "step", "verify", "traffic", "errorBound");

    enum Fault { ALLOCATION, HOST_ALLOCATION, LOST_DEVICE, NAN, INFINITY, NO_PARTNER }

    /** The CPU engine under a GPU's name, which is broken from one call on. */
    private static final class Faulty {
        private final String kind;
        private final Fault fault;
        private final int from;
        private int calls;
        private int open;

        Faulty(String kind, Fault fault, int from) {
            this.kind = kind;
            this.fault = fault;
            this.from = from;
        }

        EngineProvider provider() {
            return Subject.provider(kind, true, (instance, threads) -> {
                Engine real = CpuProvider.scalar(instance, 1);
                // The self-check has another shape, and passes.
                return instance.shape()[0] != 18 ? real : watch(real);
            });
        }

        private Engine watch(Engine real) {
            open++;
            return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                    (proxy, method, args) -> {
                        if (method.getName().equals("name")) {
                            return kind;
                        }
                        Object result;
                        try {
                            result = method.invoke(real, args);
                        } catch (InvocationTargetException e) {
                            throw e.getCause();
                        }
                        if (method.getName().equals("close")) {
                            open--;
                        } else if (!IDLE_CALLS.contains(method.getName()) && calls++ >= from) {
                            spoil((Iterate) args[0]);
                        }
                        return result;
                    });
        }

        private void spoil(Iterate iterate) {
            double junk = fault == Fault.INFINITY ? Double.POSITIVE_INFINITY
                    : fault == Fault.NO_PARTNER ? Double.NEGATIVE_INFINITY : Double.NaN;
            for (int k = 0; k < 2; k++) {
                Arrays.fill(iterate.logRatios[k], junk);
                if (fault != Fault.NO_PARTNER) {
                    Arrays.fill(iterate.potentials[k], junk);
                }
            }
            switch (fault) {
                case ALLOCATION -> throw new DeviceUnavailableException("CL_MEM_OBJECT_ALLOCATION_FAILURE");
                case HOST_ALLOCATION -> throw new OutOfMemoryError("Direct buffer memory");
                case LOST_DEVICE -> throw new DeviceUnavailableException("CL_DEVICE_NOT_AVAILABLE");
                default -> { }
            }
        }
    }

    private static Solution solve(Options options, Faulty... devices) {
        List<EngineProvider> providers = new ArrayList<>(List.of(new CpuProvider()));
        Arrays.stream(devices).forEach(device -> providers.add(device.provider()));
        return Greenkhorn.solve(PROBLEM, options, new Engines(providers, 0));
    }

    @ParameterizedTest
    @EnumSource
    void autoCarriesOnFromTheFirstAMiddleAndTheLastStep(Fault fault) {
        double expected = Subject.ORACLE.solve(PROBLEM, OPTIONS).transportCost();
        for (Method method : Method.values()) {
            Options options = OPTIONS.withMethod(method);
            Faulty sound = new Faulty("tornado", fault, Integer.MAX_VALUE);
            Solution undisturbed = solve(options, sound);
            assertThat(undisturbed.engine()).isEqualTo("tornado");
            for (int at : new int[] {0, 1, sound.calls / 2, sound.calls - 2, sound.calls - 1}) {
                Faulty device = new Faulty("tornado", fault, at);
                Solution solution = solve(options, device);
                assertThat(solution.converged()).isTrue();
                assertThat(solution.transportCost()).isCloseTo(expected, within(1e-10));
                assertThat(solution.iterations()).isCloseTo(undisturbed.iterations(), within(2L));
                assertThat(solution.engine()).startsWith("cpu");
                assertThat(solution.notes()).singleElement().asString().startsWith("tornado failed mid-solve");
                assertThat(device.open).isZero();
            }
        }
    }

    /** The marginals are on a real device when it is lost, so the CPU has only the host's copy of the potentials. */
    @ParameterizedTest
    @EnumSource(names = {"GREEDY", "CYCLIC"})
    void theCpuTakesOverAtAnyStepThatLeftTheMarginalsOnADevice(Method method) {
        Subject.installed(Device.OPENCL);
        Options options = OPTIONS.withMethod(method).withBatch(Batch.of(2)).withMaxIterations(30);
        List<Double> expected = new ArrayList<>();
        Solution oracle = Subject.ORACLE.solve(PROBLEM, options.withListener(p -> record(p, expected)));
        for (int lostAt : new int[] {0, 1, 7, 29}) {
            EngineProvider gpu = Subject.provider("opencl", true, (instance, threads) -> {
                Engine real = new OpenClProvider().open(0, instance, threads);
                int[] steps = {0};
                return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                        (proxy, call, args) -> {
                            if (call.getName().equals("step") && instance.shape()[0] == 18 && steps[0]++ == lostAt) {
                                throw new DeviceUnavailableException("CL_DEVICE_NOT_AVAILABLE");
                            }
                            return call.invoke(real, args);
                        });
            });
            List<Double> found = new ArrayList<>();

            Solution solution = Greenkhorn.solve(PROBLEM, options.withListener(p -> record(p, found)),
                    new Engines(List.of(gpu, new CpuProvider()), 0));

            assertThat(solution.engine()).startsWith("cpu");
            assertThat(solution.notes()).anyMatch(note -> note.contains("failed mid-solve"));
            assertThat(solution.potentials().get(0)).containsExactly(oracle.potentials().get(0), within(1e-10));
            assertThat(found.stream().mapToDouble(x -> x).toArray())
                    .containsExactly(expected.stream().mapToDouble(x -> x).toArray(), within(1e-10));
        }
    }

    private static void record(Progress step, List<Double> figures) {
        figures.addAll(List.of(step.marginalError(), step.gain().orElseThrow(), step.dualObjective().orElseThrow()));
    }

    @Test
    void theNextGpuComesBeforeTheCpu() {
        Solution solution = solve(OPTIONS, new Faulty("tornado", Fault.NAN, 2), new Faulty("opencl", Fault.NAN, 9999));
        assertThat(solution.engine()).isEqualTo("opencl");
        Solution last = solve(OPTIONS, new Faulty("tornado", Fault.NAN, 2), new Faulty("opencl", Fault.NAN, 2));
        assertThat(last.engine()).startsWith("cpu");
        assertThat(last.notes()).hasSize(2);
        assertThat(last.transportCost()).isEqualTo(solution.transportCost());
    }

    @ParameterizedTest
    @EnumSource
    void aNamedDeviceThatFaultsEndsTheSolve(Fault fault) {
        Faulty device = new Faulty("tornado", fault, 3);
        assertThatThrownBy(() -> solve(OPTIONS.withDevice(Device.TORNADO), device))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining("tornado failed mid-solve");
        assertThat(device.open).isZero();
    }

    /** It passes its self-check, and then sees a cost that is off by a millionth. */
    @Test
    void aDeviceThatIsWrongOnlyOnTheRealProblemIsCaught() {
        EngineProvider gpu = Subject.provider("tornado", true, (instance, threads) -> {
            PairCosts cost = (PairCosts) instance.cost();
            double weight = instance.shape()[0] == 18 ? 1 + 1e-6 : 1;
            return CpuProvider.scalar(new Instance(new PairCosts(new double[][][] {cost.coordinates(0),
                cost.coordinates(1)}, new double[][] {{0, weight}, {weight, 0}}, cost.groundCost()),
                    new double[][] {instance.weights(0), instance.weights(1)}), 1);
        });
        Solution solution = Greenkhorn.solve(PROBLEM, OPTIONS, new Engines(List.of(gpu, new CpuProvider()), 0));
        assertThat(solution.notes()).singleElement().asString().contains("for a log-ratio that is");
        assertThat(solution.transportCost())
                .isCloseTo(Subject.ORACLE.solve(PROBLEM, OPTIONS).transportCost(), within(1e-10));
    }
}
