package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Controls for {@link EngineContract}: a tie at the very first step must not excuse a broken engine. */
class EngineContractTest {
    private static final Measure THIRDS = Measure.ofWeights(new double[] {1.0 / 3, 1.0 / 3, 1.0 / 3});
    /** Every row and every column has the same sum, so all first scores are equal. */
    private static final Problem TIED = Problem.of(
            CostTensor.of(new int[] {3, 3}, new double[] {0, 1, 2, 2, 0, 1, 1, 2, 0}), List.of(THIRDS, THIRDS))
            .withEta(1);

    private final AtomicInteger solves = new AtomicInteger();

    /** An engine whose rounding gives a tie to the last row, and whose projections miss by the given amount. */
    private Subject subject(double miss) {
        return new Subject(new Engines(List.of(Subject.provider("cpu", false, (instance, threads) -> {
            solves.incrementAndGet();
            Engine engine = CpuProvider.scalar(instance, threads);
            return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                    (proxy, method, arguments) -> {
                        Object result = method.invoke(engine, arguments);
                        if (method.getName().equals("recompute")) {
                            ((Iterate) arguments[0]).scores[0][2] *= 1 + 1e-13;
                        } else if (method.getName().equals("project")) {
                            ((Iterate) arguments[0]).potentials[(int) arguments[1]][((int[]) arguments[2])[0]] += miss;
                        }
                        return result;
                    });
        })), 0), Device.CPU);
    }

    @Test
    void comparesASoundEngineAgainFromAnotherStart() {
        assertThat(NearTies.firstIn(TIED, Options.defaults().withMethod(Method.GREEDY).withBatch(Batch.of(1)), 3))
                .isZero();
        EngineContract.assertSameGreedySteps(subject(0), TIED, Batch.of(1));
        assertThat(solves).hasValue(2);
    }

    @Test
    void failsABrokenEngine() {
        assertThatThrownBy(() -> EngineContract.assertSameGreedySteps(subject(1e-6), TIED, Batch.of(1)))
                .isInstanceOf(AssertionError.class);
        assertThat(solves).hasValue(2);
    }
}
