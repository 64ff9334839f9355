package dev.greenkhorn.internal.solver.columns;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The short list of allowed tuples. A tuple keeps its place until a better one takes it. */
final class TupleList {
    /** A tuple with its cost. */
    record Column(int[] tuple, double cost) {
        double reduced(double[][] potentials) {
            double reduced = cost;
            for (int k = 0; k < tuple.length; k++) {
                reduced -= potentials[k][tuple[k]];
            }
            return reduced;
        }
    }

    private final PricingOracle oracle;
    private final List<Column> columns = new ArrayList<>();
    private final Set<IntBuffer> listed = new HashSet<>();

    TupleList(PricingOracle oracle) {
        this.oracle = oracle;
    }

    int size() {
        return columns.size();
    }

    Column get(int place) {
        return columns.get(place);
    }

    /** The reduced costs, by place. */
    double[] reduced(double[][] potentials) {
        return columns.stream().mapToDouble(column -> column.reduced(potentials)).toArray();
    }

    /** The places, from the least reduced cost to the greatest. */
    int[] ranked(double[][] potentials) {
        double[] reduced = reduced(potentials);
        return IntStream.range(0, size()).boxed().sorted(Comparator.comparingDouble(place -> reduced[place]))
                .mapToInt(place -> place).toArray();
    }

    /**
     * Lists the tuples that are new, the best first. Once the list is full, each takes the place of a worse one.
     *
     * @param kept a tuple whose reduced cost is at most this keeps its place, and one below its negative always enters
     * @return the least reduced cost of those that entered, or +∞ if none did
     */
    double add(List<int[]> tuples, double[][] potentials, int capacity, double kept) {
        TupleList offered = new TupleList(oracle);
        for (int[] tuple : tuples) {
            IntBuffer key = IntBuffer.wrap(tuple);
            double cost = listed.contains(key) || !offered.listed.add(key) ? Double.NaN : oracle.cost(tuple);
            if (Double.isFinite(cost)) {
                offered.columns.add(new Column(tuple, cost));
            }
        }
        int[] ranked = size() + offered.size() > capacity ? ranked(potentials) : new int[0];
        int worst = ranked.length - 1;
        double least = Double.POSITIVE_INFINITY;
        for (int place : offered.ranked(potentials)) {
            Column column = offered.get(place);
            double reduced = column.reduced(potentials);
            if (size() >= capacity && worst >= 0 && get(ranked[worst]).reduced(potentials) > Math.max(kept, reduced)) {
                listed.remove(IntBuffer.wrap(columns.set(ranked[worst--], column).tuple()));
            } else if (size() < capacity || reduced < -kept) {
                columns.add(column);
            } else {
                break;
            }
            listed.add(IntBuffer.wrap(column.tuple()));
            least = Math.min(least, reduced);
        }
        return least;
    }

    /** A list of the tuples of least reduced cost. */
    TupleList best(double[][] potentials, int count) {
        TupleList best = new TupleList(oracle);
        best.add(columns.stream().map(Column::tuple).toList(), potentials, count, Double.POSITIVE_INFINITY);
        return best;
    }
}
