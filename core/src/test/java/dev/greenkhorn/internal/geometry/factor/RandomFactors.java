package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.DenseCost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Small seeded sums of factors, which may be disconnected and may forbid tuples. */
public final class RandomFactors {
    private RandomFactors() {}

    /** Three to seven marginals of one to four points, with up to nine tables over two or three of them. */
    public static FactorCost of(SplittableRandom random, double forbiddenShare) {
        int m = random.nextInt(3, 8);
        int[] shape = random.ints(m, 1, 5).toArray();
        List<CostFactor> factors = new ArrayList<>();
        for (int f = random.nextInt(10); f > 0; f--) {
            int[] scope = random.ints(0, m).distinct().limit(random.nextInt(4) == 0 ? 3 : 2).sorted().toArray();
            int[] sizes = Arrays.stream(scope).map(k -> shape[k]).toArray();
            double[] values = random.doubles(Arrays.stream(sizes).reduce(1, (a, b) -> a * b))
                    .map(u -> u < forbiddenShare ? Double.POSITIVE_INFINITY : random.nextDouble(-1, 1)).toArray();
            if (factors.stream().noneMatch(other -> Arrays.equals(other.scope(), scope))) {
                factors.add(new CostFactor(scope, DenseCost.of(CostTensor.of(sizes, values), forbiddenShare > 0)));
            }
        }
        return new FactorCost(terms(random, shape), factors);
    }

    /** A number in [0, 1) for each marginal and point. */
    public static double[][] terms(SplittableRandom random, int[] shape) {
        return Arrays.stream(shape).mapToObj(n -> random.doubles(n).toArray()).toArray(double[][]::new);
    }
}
