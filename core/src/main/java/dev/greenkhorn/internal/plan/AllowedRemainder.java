package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The mass that a plan of three or more marginals lacks, placed on a few allowed tuples.
 *
 * <p>It starts from the north-west corner rule, which has the right marginals. Each forbidden tuple then exchanges some
 * of its points with another tuple, which keeps them right, until none is left. What is lacking may have no allowed
 * plan of its own. So the whole plan gives up a share, the <em>cut</em>, which grows until the search succeeds. The
 * remainder then resembles the problem, which has one. This is a local search, and it can fail where few plans exist.
 *
 * @param cut the share that each entry of the plan gives up
 * @param masses by tuple of points of positive weight
 */
public record AllowedRemainder(double cut, Map<List<Integer>, Double> masses) {
    /** The factor by which the cut grows. One that is too large loosens the bound. */
    private static final double GROWTH = 4;
    /** A tuple with less than this share of the remainder comes from rounding, and is dropped if it is forbidden. */
    private static final double ROUNDING = 1e-15;
    /** The exchanges that may be tried at one cut: this many, and so many more for each point. */
    private static final int TRIES = 50_000;
    private static final int TRIES_A_POINT = 200;
    /** After so many failures in a row, an exchange need only do no harm. */
    private static final int PATIENCE = 300;

    /**
     * Searches for the remainder. The same arguments give the same result.
     *
     * @param ceiling an entry or a factor that costs this much or more is avoided
     * @param lacks the part of each weight that the plan lacks
     */
    public static Optional<AllowedRemainder> of(Cost cost, double ceiling, double[][] weights, double[][] lacks) {
        double lacking = Arrays.stream(lacks).mapToDouble(lack -> Arrays.stream(lack).sum()).max().orElseThrow()
                / Arrays.stream(weights[0]).sum();
        List<CostFactor> factors = FactorCost.of(cost).map(FactorCost::factors)
                .orElseGet(() -> List.of(new CostFactor(IntStream.range(0, weights.length).toArray(), cost)));
        for (double cut = 0; ; cut = Math.min(1, Math.max(Math.max(lacking, ROUNDING), GROWTH * cut))) {
            double[][] wanted = new double[weights.length][];
            for (int k = 0; k < wanted.length; k++) {
                wanted[k] = new double[weights[k].length];
                for (int j = 0; j < wanted[k].length; j++) {
                    wanted[k][j] = lacks[k][j] + cut * (weights[k][j] - lacks[k][j]);
                }
            }
            Search search = Stream.of(false, true).map(staggered -> new Search(factors, ceiling, wanted, staggered))
                    .min(Comparator.comparingDouble(Search::harm)).orElseThrow();
            if (search.succeeds()) {
                return Optional.of(new AllowedRemainder(cut, search.masses()));
            } else if (cut == 1) {
                return Optional.empty();
            }
        }
    }

    /** The mass that is added at a tuple. */
    public double at(int[] tuple) {
        return masses.getOrDefault(key(tuple), 0.0);
    }

    /** All the mass that is added. */
    public double total() {
        return masses.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    /** The cost of that mass. */
    public double cost(Cost cost) {
        return masses.entrySet().stream().mapToDouble(entry -> entry.getValue()
                * cost.at(entry.getKey().stream().mapToInt(Integer::intValue).toArray())).sum();
    }

    private static List<Integer> key(int[] tuple) {
        return Arrays.stream(tuple).boxed().toList();
    }

    /** A tuple with its mass, and the number of the cost's factors that forbid it. */
    private static final class Entry {
        final int[] tuple;
        final int conflicts;
        double mass;

        Entry(int[] tuple, int conflicts, double mass) {
            this.tuple = tuple;
            this.conflicts = conflicts;
            this.mass = mass;
        }
    }

    /** The search for one set of marginals. */
    private static final class Search {
        private final List<CostFactor> factors;
        private final double ceiling;
        private final List<Entry> entries = new ArrayList<>();
        private final Deque<Entry> forbidden = new ArrayDeque<>();
        private final SplittableRandom random = new SplittableRandom(1);
        private final double dust;
        private final long tries;

        /**
         * Takes the north-west corner. If it is staggered, marginal k starts k/m of the way through its mass. For
         * identical marginals on a line that is Seidl's plan, in which no two points coincide if any plan avoids that.
         */
        Search(List<CostFactor> factors, double ceiling, double[][] wanted, boolean staggered) {
            this.factors = factors;
            this.ceiling = ceiling;
            int m = wanted.length;
            double total = Arrays.stream(wanted).mapToDouble(all -> Arrays.stream(all).sum()).min().orElseThrow();
            dust = ROUNDING * total;
            tries = TRIES + TRIES_A_POINT * Arrays.stream(wanted).mapToLong(all -> all.length).sum();
            int[] tuple = new int[m];
            double[] left = new double[m];
            for (int k = 0; k < m; k++) {
                left[k] = wanted[k][0] - (staggered ? total * k / m : 0);
            }
            for (double rest = total; rest > dust; ) {
                for (int k = 0; k < m; k++) {
                    while (left[k] <= 0) {
                        tuple[k] = (tuple[k] + 1) % wanted[k].length;
                        left[k] += wanted[k][tuple[k]];
                    }
                }
                double mass = Math.min(rest, Arrays.stream(left).min().orElseThrow());
                add(tuple.clone(), conflicts(tuple), mass);
                Arrays.setAll(left, k -> left[k] - mass);
                rest -= mass;
            }
        }

        /** The forbidden mass, counted once for each conflict. */
        double harm() {
            return forbidden.stream().mapToDouble(entry -> entry.mass * entry.conflicts).sum();
        }

        boolean succeeds() {
            int failures = 0;
            for (long tried = 0; tried < tries && !forbidden.isEmpty(); tried++) {
                Cutoff.check();
                Entry entry = forbidden.element();
                if (entry.mass <= dust) {
                    forbidden.remove();
                } else {
                    failures = exchange(entry, partner(), failures >= PATIENCE) ? 0 : failures + 1;
                }
            }
            return forbidden.isEmpty();
        }

        Map<List<Integer>, Double> masses() {
            Map<List<Integer>, Double> masses = new HashMap<>();
            entries.stream().filter(entry -> entry.conflicts == 0 && entry.mass > 0)
                    .forEach(entry -> masses.merge(key(entry.tuple), entry.mass, Double::sum));
            return masses;
        }

        /** The heavier of two random entries, since a light one would only split the forbidden tuple. */
        private Entry partner() {
            Entry one = entries.get(random.nextInt(entries.size()));
            Entry other = entries.get(random.nextInt(entries.size()));
            return one.mass > other.mass ? one : other;
        }

        /** Swaps one random point, a run of points or a random set of them, if that leaves fewer conflicts. */
        private boolean exchange(Entry entry, Entry partner, boolean mayTie) {
            double mass = Math.min(entry.mass, partner.mass);
            if (mass <= dust || Arrays.equals(entry.tuple, partner.tuple)) {
                return false;
            }
            int[] one = entry.tuple.clone();
            int[] other = partner.tuple.clone();
            int kind = random.nextInt(3);
            int place = random.nextInt(one.length);
            for (int k = 0; k < one.length; k++) {
                if (kind == 0 ? k == place : kind == 1 ? k > place : random.nextBoolean()) {
                    one[k] = partner.tuple[k];
                    other[k] = entry.tuple[k];
                }
            }
            int first = conflicts(one);
            int second = conflicts(other);
            if (first + second >= entry.conflicts + partner.conflicts + (mayTie ? 1 : 0)
                    || Arrays.equals(one, entry.tuple) || Arrays.equals(one, partner.tuple)) {
                return false;
            }
            entry.mass -= mass;
            partner.mass -= mass;
            add(one, first, mass);
            add(other, second, mass);
            return true;
        }

        private void add(int[] tuple, int conflicts, double mass) {
            Entry entry = new Entry(tuple, conflicts, mass);
            entries.add(entry);
            if (conflicts > 0) {
                forbidden.add(entry);
            }
        }

        private int conflicts(int[] tuple) {
            int conflicts = 0;
            for (CostFactor factor : factors) {
                int[] points = Arrays.stream(factor.scope()).map(k -> tuple[k]).toArray();
                conflicts += factor.cost().at(points) >= ceiling ? 1 : 0;
            }
            return conflicts;
        }
    }
}
