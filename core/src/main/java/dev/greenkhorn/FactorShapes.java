package dev.greenkhorn;

import dev.greenkhorn.cost.Factor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Matches the axes of factors to the marginals of a problem. */
final class FactorShapes {
    private FactorShapes() {}

    /** Refuses a factor that does not fit the marginals. */
    static void check(Factor factor, List<Measure> marginals) {
        int[] axes = factor.marginals();
        for (int a = 0; a < axes.length; a++) {
            if (axes[a] >= marginals.size()) {
                throw refusal(factor.name() + " is over marginal ", Message.index(axes[a]), Message.countedFrom(),
                        ", but there are " + marginals.size());
            }
            Measure measure = marginals.get(axes[a]);
            int length = factor.shape().isPresent() ? factor.shape().get()[a] : measure.size();
            if (length != measure.size()) {
                throw refusal("axis ", Message.index(a), " of " + factor.name() + " has length " + length
                        + ", but it is that of " + measure.label(axes[a]) + ", which has " + measure.size()
                        + " points");
            }
        }
        int[] dimensions = Arrays.stream(axes).map(k -> marginals.get(k).dimension()).toArray();
        if (factor.pointCost().isPresent() && (dimensions[0] == 0 || dimensions[0] != dimensions[1])) {
            throw refusal(factor.name() + " needs points of one dimension, but those of its marginals have "
                    + dimensions[0] + " and " + dimensions[1] + " coordinates");
        }
    }

    /** Uniform weights for each marginal up to the last that a factor names. */
    static List<Measure> uniform(List<Factor> factors) {
        Map<Integer, Integer> sizes = new HashMap<>();
        factors.forEach(factor -> factor.shape().ifPresent(shape -> IntStream.range(0, shape.length)
                .forEach(a -> sizes.putIfAbsent(factor.marginals()[a], shape[a]))));
        int last = factors.stream().flatMapToInt(factor -> Arrays.stream(factor.marginals())).max().orElse(-1);
        return IntStream.rangeClosed(0, last).mapToObj(k -> {
            Integer size = sizes.get(k);
            if (size == null) {
                throw refusal("no table gives the size of marginal ", Message.index(k), Message.countedFrom(),
                        ", so each marginal needs its weights");
            }
            return Measure.uniform(size);
        }).toList();
    }

    private static InvalidProblemException refusal(Object... reason) {
        return new InvalidProblemException(ErrorCode.WRONG_SHAPE, reason);
    }
}
