package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Checks the hypotheses of Theorems 4.4 and 4.5 and of (4.9), and works out their bounds. */
public final class ConvergenceBounds {
    private ConvergenceBounds() {}

    /**
     * What the paper proves about a solve.
     *
     * @param cost the user's own cost over the points of positive weight
     * @param batch the batch size of each marginal
     */
    public static Guarantee of(Instance instance, Cost cost, double eta, Options options, boolean warmStart,
            int[] batch) {
        int[] shape = instance.shape();
        int m = shape.length;
        long[] batches = IntStream.range(0, m).mapToLong(k -> (shape[k] - 1) / batch[k] + 1).toArray();
        long most = Arrays.stream(batches).max().orElseThrow();
        String unmet = unmet(instance, options, warmStart, most == 1);
        if (!unmet.isEmpty()) {
            return none(unmet);
        }
        // Every bound grows with the norm, so it also holds for an upper bound on the norm.
        double norm = instance.summation().usesLatentGrid()
                ? CostNorm.orUpperBound(cost, options.threads())
                : CostNorm.of(cost, options.threads());
        if (!Double.isFinite(norm)) {
            return none("the bounds need a cost that is finite and not negative");
        }
        double steepness = norm / eta;
        double tolerance = options.tolerance();
        List<Guarantee.Rate> rates = new ArrayList<>();
        List<Guarantee.StepBound> bounds = new ArrayList<>();
        List<String> others = new ArrayList<>();
        if (options.method() == Method.CYCLIC) {
            rates.add(new Guarantee.Rate("4.9", -8 * (2 * m - 1) * steepness - Math.log(m), m));
            return new Guarantee(OptionalDouble.of(norm), rates, bounds, others);
        }
        if (m == 2) {
            rates.add(new Guarantee.Rate("4.5", -20 * steepness - Math.log(Arrays.stream(batches).sum() - 1.0), 1));
            if (eta > tolerance) {
                bounds.add(steps("4.6", 2 + 15.0 * most * steepness * (2 + 3 * norm) / tolerance));
            } else {
                others.add("(4.6) needs eta above the tolerance");
            }
        } else {
            others.add("(4.5) and (4.6) need two marginals");
        }
        if (most == 1) {
            rates.add(new Guarantee.Rate("4.7", -(12 * m - 7) * steepness - Math.log(m - 1.0), 1));
            bounds.add(steps("4.8", 1 + 8 * (4 * m - 3) * steepness / tolerance));
        } else {
            others.add("(4.7) and (4.8) need whole marginals as batches");
        }
        if (bounds.removeIf(bound -> !Double.isFinite(bound.steps()))) {
            others.add("at this tolerance the bounds on the steps are infinite");
        }
        return new Guarantee(OptionalDouble.of(norm), rates, bounds, others);
    }

    /** Why no bound applies, whatever the cost is. It is empty if a bound may apply. */
    private static String unmet(Instance instance, Options options, boolean warmStart, boolean whole) {
        if (options.method() == Method.AUTO) {
            return "the bounds are for the methods greedy and cyclic";
        } else if (warmStart) {
            return "the bounds are for a start at v = 0";
        } else if (!IntStream.range(0, instance.marginals()).allMatch(instance::isFixed)) {
            return "the bounds need every marginal fixed";
        } else if (Math.abs(instance.mass() - 1) > 1e-6) {
            return "the bounds need weights that total 1";
        } else if (options.method() == Method.CYCLIC && !whole) {
            return "(4.9) needs whole marginals as batches";
        } else if (instance.marginals() > 2 && !whole) {
            return "Theorems 4.1 and 4.2 prove linear convergence, but no explicit constant is known for three or more"
                    + " marginals with partial batches";
        }
        return "";
    }

    private static Guarantee none(String reason) {
        return new Guarantee(OptionalDouble.empty(), List.of(), List.of(), List.of(reason));
    }

    private static Guarantee.StepBound steps(String equation, double steps) {
        return new Guarantee.StepBound(equation, Math.floor(steps));
    }
}
