package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/** A transport plan, computed on demand from the potentials. Immutable. Indices count from 0. */
public final class Plan {
    /**
     * One entry of a plan.
     *
     * @param index one point of each marginal
     * @param mass what the plan moves between them
     */
    public record Entry(List<Integer> index, double mass) {
        /** Keeps a copy of the index. */
        public Entry {
            index = List.copyOf(index);
        }
    }

    /** Receives log π along the last axis; the index counts within the support. */
    private interface LineVisitor {
        void visit(int[] index, double[] logMasses);
    }

    private record Candidate(double logMass, int[] index) {}

    private final Prepared prepared;
    private final Instance instance;
    private final double[][] potentials;

    Plan(Prepared prepared, double[][] potentials) {
        this.prepared = prepared;
        this.instance = prepared.instance();
        this.potentials = potentials;
    }

    /** The number of points of each marginal. */
    public int[] shape() {
        return prepared.fullCost().shape().clone();
    }

    /** One entry. */
    public double at(int... index) {
        int[] shape = shape();
        if (index.length != shape.length
                || IntStream.range(0, shape.length).anyMatch(k -> index[k] < 0 || index[k] >= shape[k])) {
            throw new IndexOutOfBoundsException(
                    Arrays.toString(index) + " is not in a plan of shape " + Arrays.toString(shape));
        }
        int[] inner = new int[shape.length];
        double exponent = 0;
        for (int k = 0; k < shape.length; k++) {
            inner[k] = prepared.places()[k][index[k]];
            if (inner[k] < 0) {
                return 0;
            }
            exponent += logScale(k, inner[k]);
        }
        return Math.exp(exponent - instance.cost().at(inner) / prepared.eta());
    }

    /** The largest entries, in descending order and without zeros. It reads the whole cost once. */
    public List<Entry> top(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("the count must not be negative, not " + count);
        }
        if (count == 0) {
            return List.of();
        }
        Comparator<Candidate> ascending = Comparator.comparingDouble(Candidate::logMass)
                .thenComparing((a, b) -> Arrays.compare(b.index(), a.index()));
        PriorityQueue<Candidate> best = new PriorityQueue<>(ascending);
        visit((index, logMasses) -> {
            double least = best.size() < count ? Double.NEGATIVE_INFINITY : best.element().logMass();
            for (int j = 0; j < logMasses.length; j++) {
                if (logMasses[j] > least) {
                    int[] tuple = index.clone();
                    tuple[tuple.length - 1] = j;
                    best.add(new Candidate(logMasses[j], tuple));
                    if (best.size() > count) {
                        least = best.remove().logMass();
                    }
                }
            }
        });
        return best.stream().sorted(ascending.reversed()).map(this::entry).filter(entry -> entry.mass() > 0).toList();
    }

    /** The whole plan, in row-major order. Throws {@link IllegalStateException} if no array can hold it. */
    public double[] toArray() {
        if (prepared.fullCost().entries() > Integer.MAX_VALUE - 8) {
            throw new IllegalStateException(
                    "a plan of shape " + Arrays.toString(shape()) + " is too large for an array; use top(count)");
        }
        int[] shape = shape();
        int[][] support = prepared.support();
        int last = shape.length - 1;
        double[] plan = new double[(int) prepared.fullCost().entries()];
        visit((index, logMasses) -> {
            int row = 0;
            for (int k = 0; k < last; k++) {
                row = (row + support[k][index[k]]) * shape[k + 1];
            }
            for (int j = 0; j < logMasses.length; j++) {
                plan[row + support[last][j]] = Math.exp(logMasses[j]);
            }
        });
        return plan;
    }

    private Entry entry(Candidate candidate) {
        List<Integer> index = new ArrayList<>();
        for (int k = 0; k < potentials.length; k++) {
            index.add(prepared.support()[k][candidate.index()[k]]);
        }
        return new Entry(index, Math.exp(candidate.logMass()));
    }

    private void visit(LineVisitor visitor) {
        int[] shape = instance.shape();
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        double[] lastScale = IntStream.range(0, line.length).mapToDouble(j -> logScale(last, j)).toArray();
        double eta = prepared.eta();
        do {
            double outer = 0;
            for (int k = 0; k < last; k++) {
                outer += logScale(k, index[k]);
            }
            instance.cost().line(index, last, line);
            for (int j = 0; j < line.length; j++) {
                line[j] = outer + lastScale[j] - line[j] / eta;
            }
            visitor.visit(index, line);
        } while (Tuples.next(index, shape, last, -1));
    }

    private double logScale(int k, int j) {
        return potentials[k][j] + instance.logWeights(k)[j];
    }
}
