package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.ground.Minkowski;
import dev.greenkhorn.internal.geometry.ground.Power;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the kernel for powers of costs must do on every runtime. */
abstract class CostPowerContract extends QueryKernelContract {
    /** The kernels' exp and log reach only from 1e-30 to 1e30. These distances and their powers lie far beyond. */
    @ParameterizedTest
    @ValueSource(doubles = {1e-100, 1e-9, 1e9, 1e100})
    void aPowerKeepsItsDigitsAtAnyScale(double unit) {
        Instance plain = Instances.points(new Power(new Minkowski(3), 2.3), 2, 9, 33);
        double[][][] clouds = IntStream.range(0, 2).mapToObj(k -> Arrays.stream(plain.points().coordinates(k))
                .map(axis -> Arrays.stream(axis).map(x -> x * unit).toArray()).toArray(double[][]::new))
                .toArray(double[][][]::new);
        Instance instance = new Instance(plain.points().over(clouds),
                new double[][] {plain.weights(0), plain.weights(1)});
        try (Engine engine = new DeviceEngine("device:0", device(), instance, 1)) {
            Iterate scaled = new Iterate(instance.shape(), 0.1 * Math.pow(unit, 2.3));
            Iterate expected = new Iterate(instance.shape(), 0.1);
            engine.recompute(scaled);
            new ReferenceProvider().open(0, plain, 1).recompute(expected);
            assertThat(scaled.logRatios[1]).containsExactly(expected.logRatios[1], within(1e-11));
        }
    }
}
