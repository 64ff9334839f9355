package dev.greenkhorn.internal.solver.optimum;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.solver.optimum.TuplePricing.Search;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TuplePricingTest {
    @Test
    void searchingTheCentresOfEachPointFindsWhatMinSumDoes() {
        int[] shape = {2, 30, 30, 30, 30};
        Random random = new Random(1);
        double[][] edges = new double[shape.length][];
        Arrays.setAll(edges, k -> IntStream.range(0, shape.length).mapToDouble(l -> k == l ? 0 : 1).toArray());
        PairCosts cost = new PairCosts(Arrays.stream(shape)
                .mapToObj(n -> new double[][] {random.doubles(n).toArray(), random.doubles(n).toArray()})
                .toArray(double[][][]::new), edges, new SquaredEuclidean());
        double[][] f = Arrays.stream(shape).mapToObj(n -> random.doubles(n).toArray()).toArray(double[][]::new);
        TuplePricing pricing = TuplePricing.of(cost, true);

        assertThat(pricing.search()).isEqualTo(Search.CENTRES);
        assertThat(pricing.cheapest(0, f, 2))
                .isDeepEqualTo(new TuplePricing(cost, Search.MIN_SUM, 0).scanner(1).scan(f).tuples()[0]);
    }
}
