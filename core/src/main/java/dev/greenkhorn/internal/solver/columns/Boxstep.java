package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.Vectors;
import dev.greenkhorn.internal.solver.columns.TupleList.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Column generation whose potentials stay in a box round the best so far (Marsten, Hogan and Blankenship, 1975). In the
 * linear program, each point may miss its weight at a price, which is the box's half-width. So it is always feasible,
 * and the box grows until no weight is missed. Its costs are the reduced costs at the box's centre, in half-widths. So
 * they lie between 0 and the number of marginals at any scale, and a smaller box gives the potentials more digits.
 */
final class Boxstep implements AutoCloseable {
    // These were tuned on ten pairs of rings on grids, and on random clouds.
    /** The first list has this many tuples for each point. It then grows by this many in a round. */
    private static final double FIRST_TUPLES = 5;
    private static final double MORE_TUPLES = 0.05;
    /** The oracle is also asked this far along the way from the centre, as in Wentges (1997). */
    private static final double SMOOTHING = 0.3;
    /** The box grows if the bound rose by this share of what the list promised. */
    private static final double TRUSTED = 0.3;
    private static final double GROWTH = 3;
    /** It shrinks by the first factor if the bound did not rise, and by the second if only digits are lacking. */
    private static final double SHRINKING = 0.7;
    private static final double REFINING = 1e-2;
    /** A reduced cost below this many half-widths is lost in the linear program's tolerances. */
    private static final double TIE = 1e-8;
    /** The share of the mass that may be missed by rounding. */
    private static final double DUST = 1e-13;
    private static final double WIDEST = 1e300;

    private final double[][] weights;
    private final PricingOracle oracle;
    private final DualBound bound;
    private final TupleList list;
    private final LinearProgram program;
    /** The first row of each marginal, and then the number of rows. */
    private final int[] firstRows;
    private final int rows;
    /** The mass that is 1 in the program. */
    private final double unit;
    /** The tuples in the program, whose columns follow the two of each row that miss its weight. */
    private final List<Column> loaded = new ArrayList<>();
    private double halfWidth;
    private int rounds;
    private boolean foundTuples;

    Boxstep(double[][] weights, PricingOracle oracle, DualBound bound, TupleList known, double halfWidth,
            LinearProgramProvider library) {
        this.weights = weights;
        this.oracle = oracle;
        this.bound = bound;
        this.halfWidth = halfWidth;
        firstRows = new int[weights.length + 1];
        for (int k = 0; k < weights.length; k++) {
            firstRows[k + 1] = firstRows[k] + weights[k].length;
        }
        rows = firstRows[weights.length];
        list = known.best(bound.potentials(), capacity());
        unit = Arrays.stream(weights[0]).sum() / rows * weights.length;
        program = library.open(Arrays.stream(weights).flatMapToDouble(Arrays::stream).map(a -> a / unit).toArray());
        for (int column = 0; column < 2 * rows; column++) {
            program.setColumn(column, new int[] {column / 2}, column % 2 == 0 ? 1 : -1);
        }
    }

    private int capacity() {
        return (int) (rows * (FIRST_TUPLES + MORE_TUPLES * rounds));
    }

    /** Solves the program and prices its potentials. Gives the repaired plan, unless the program was not solved. */
    Optional<PrimalBound> round(BooleanSupplier stopped) {
        rounds++;
        foundTuples = false;
        double[][] centre = bound.potentials();
        return program.solve(load(centre), stopped).map(vertex -> {
            double[][] step = step(vertex.duals());
            double[][] trial = along(centre, step, 1);
            PrimalBound plan = new PrimalBound(weights);
            for (int place = 0; place < list.size(); place++) {
                plan.place(list.get(place), unit * vertex.values()[2 * rows + place]);
            }
            double missed = Arrays.stream(vertex.values(), 0, 2 * rows).map(Math::abs).sum() / rows;
            plan.complete(list, trial, oracle);
            double before = bound.value();
            List<int[]> tuples = new ArrayList<>(bound.price(trial));
            if (bound.value() - before < TRUSTED * bound.valueOf(step)) {
                tuples.addAll(bound.price(along(centre, step, SMOOTHING)));
            }
            foundTuples = list.add(tuples, trial, capacity(), TIE * halfWidth) < -TIE * halfWidth;
            resize(bound.value() - before, bound.valueOf(step), missed > DUST);
            return plan;
        });
    }

    /** Whether the last round listed a tuple that its potentials violated. */
    boolean foundTuples() {
        return foundTuples;
    }

    /** Brings the program's columns up to date, and gives their costs. */
    private double[] load(double[][] centre) {
        double[] costs = new double[2 * rows + list.size()];
        Arrays.fill(costs, 1);
        for (int place = 0; place < list.size(); place++) {
            Column column = list.get(place);
            if (place >= loaded.size() || !loaded.get(place).equals(column)) {
                program.setColumn(2 * rows + place,
                        IntStream.range(0, weights.length).map(k -> firstRows[k] + column.tuple()[k]).toArray(), 1);
            }
            // Missing all of a tuple's points costs less than this, so a greater cost would change nothing.
            costs[2 * rows + place] = Math.max(0, Math.min(weights.length + 1, column.reduced(centre) / halfWidth));
        }
        loaded.clear();
        IntStream.range(0, list.size()).mapToObj(list::get).forEach(loaded::add);
        return costs;
    }

    /** The duals in the cost's units. Their constant parts go to the first marginal, so that they cannot drift. */
    private double[][] step(double[] duals) {
        double[][] step = new double[weights.length][];
        Arrays.setAll(step, k -> Arrays.stream(duals, firstRows[k], firstRows[k + 1]).map(dual -> halfWidth * dual)
                .toArray());
        for (int k = 1; k < step.length; k++) {
            double[] side = step[k];
            double mean = Vectors.dot(weights[k], side) / Arrays.stream(weights[k]).sum();
            Arrays.setAll(side, j -> side[j] - mean);
            Arrays.setAll(step[0], j -> step[0][j] + mean);
        }
        return step;
    }

    private static double[][] along(double[][] centre, double[][] step, double share) {
        double[][] moved = Tuples.copy(centre);
        for (int k = 0; k < moved.length; k++) {
            Vectors.add(moved[k], share, step[k]);
        }
        return moved;
    }

    private void resize(double rise, double promised, boolean missesWeights) {
        if (!foundTuples) {
            halfWidth *= missesWeights ? GROWTH : REFINING;
        } else if (missesWeights && rise >= TRUSTED * promised) {
            halfWidth *= GROWTH;
        } else if (rise == 0 && !missesWeights) {
            halfWidth *= SHRINKING;
        }
        halfWidth = Math.max(Double.MIN_NORMAL, Math.min(WIDEST, halfWidth));
    }

    @Override
    public void close() {
        program.close();
    }
}
