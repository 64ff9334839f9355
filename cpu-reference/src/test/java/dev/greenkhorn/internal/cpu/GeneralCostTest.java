package dev.greenkhorn.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.cpu.simd.Samples;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A ground cost that has no tuned loops, through the CPU engine and the oracle, against a sum over every tuple. */
class GeneralCostTest {
    private static final double ETA = 0.05;

    /** log(1 + Σ cosh(x_d − y_d)). Its term is 1 at 0, so a padded coordinate that is counted would show. */
    private record LogCosh() implements GroundCost {
        @Override
        public String name() {
            return "logcosh";
        }

        @Override
        public double term(double difference) {
            return Math.cosh(difference);
        }

        @Override
        public double termSlope(double difference) {
            return Math.sinh(difference);
        }

        @Override
        public double finish(double sum) {
            return Math.log1p(sum);
        }

        @Override
        public double finishSlope(double sum) {
            return 1 / (1 + sum);
        }
    }

    /** The shapes reach the matrix sweep, a row too long for a stored kernel, the products, and the tensor sweep. */
    static Stream<Arguments> cases() {
        return Stream.of(new int[] {37, 21}, new int[] {5, 4100}, new int[] {7, 9, 18}, new int[] {6, 2, 19})
                .flatMap(shape -> Stream.of(1, 3, 7).map(dimension -> Arguments.of(shape, dimension)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithBruteForceInDoublePrecision(int[] shape, int dimension) {
        Instance instance = Instances.clouds(new LogCosh(), dimension, shape);
        for (Engine engine : List.of(CpuProvider.scalar(instance, 2), CpuProvider.vector(instance, 2),
                new ReferenceProvider().open(0, instance, 1))) {
            Iterate iterate = new Iterate(shape, ETA);
            for (int k = 0; k < shape.length; k++) {
                engine.balance(iterate, k);
                assertThat(largestError(instance, iterate)).as(engine.name()).isLessThan(1e-12);
            }
            engine.project(iterate, 0, new int[] {1, 2, 4}, 3);
            assertThat(largestError(instance, iterate)).as(engine.name()).isLessThan(1e-12);
            assertThat(engine.evaluate(iterate))
                    .isCloseTo(bruteForce(instance, iterate, Tuples.zeros(shape)), within(1e-11));
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithBruteForceWhenSinglePrecisionIsAllowed(int[] shape, int dimension) {
        assertThat(Samples.vector().isVector()).as("single precision needs the Vector API").isTrue();
        Instance instance = Instances.clouds(new LogCosh(), dimension, shape);
        Engine engine = CpuProvider.vector(instance, 2);
        Iterate iterate = new Iterate(shape, ETA);
        iterate.single = true;
        for (int k = 0; k < shape.length; k++) {
            engine.balance(iterate, k);
            // Only two marginals run in single precision. The lower bound shows that they did.
            assertThat(largestError(instance, iterate))
                    .isBetween(shape.length == 2 ? 1e-10 : 0, shape.length == 2 ? 2e-5 : 1e-12);
        }
        assertThat(engine.evaluate(iterate))
                .isCloseTo(bruteForce(instance, iterate, Tuples.zeros(shape)), within(1e-11));
    }

    private static double largestError(Instance instance, Iterate iterate) {
        double[][] marginals = Tuples.zeros(instance.shape());
        bruteForce(instance, iterate, marginals);
        double largest = 0;
        for (int k = 0; k < marginals.length; k++) {
            for (int j = 0; j < marginals[k].length; j++) {
                double expected = Math.log(marginals[k][j] / instance.weights(k)[j]);
                largest = Math.max(largest, Math.abs(iterate.logRatios[k][j] - expected));
            }
        }
        return largest;
    }

    /** Adds the plan to its marginals, and returns its transport cost. */
    private static double bruteForce(Instance instance, Iterate iterate, double[][] marginals) {
        int[] index = new int[marginals.length];
        double total = 0;
        do {
            double cost = 0;
            double logMass = 0;
            for (int k = 0; k < index.length; k++) {
                logMass += iterate.potentials[k][index[k]] + Math.log(instance.weights(k)[index[k]]);
                for (int l = 0; l < k; l++) {
                    double sum = 1;
                    for (int d = 0; d < instance.points().dimension(); d++) {
                        sum += Math.cosh(instance.points().coordinates(k)[d][index[k]]
                                - instance.points().coordinates(l)[d][index[l]]);
                    }
                    cost += Math.log(sum);
                }
            }
            double mass = Math.exp(logMass - cost / ETA);
            for (int k = 0; k < index.length; k++) {
                marginals[k][index[k]] += mass;
            }
            total += mass * cost;
        } while (Tuples.next(index, instance.shape()));
        return total;
    }
}
