package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Column generation with an entropic problem in place of the linear program. A round takes Sinkhorn's steps on the
 * listed tuples, prices the rest, and lowers η if the list lacked nothing much. Its potentials change smoothly, and a
 * round is far cheaper than a linear program's, so it finds most of the optimal tuples before the simplex starts.
 */
final class EntropicStart {
    // These were tuned on ten pairs of rings on grids, and on random clouds.
    /** The list has this many tuples for each point. */
    private static final int TUPLES_PER_POINT = 12;
    /** The heaviest this many for each point are what a new tuple should beat. */
    private static final int HEAVY_PER_POINT = 2;
    private static final int SWEEPS = 60;
    /** A step below so many η is stretched by this factor, and then still raises the dual. */
    private static final double SHORT_STEP = 0.3;
    private static final double OVERRELAXATION = 1.7;
    /** A mass below this counts for nothing, and might become subnormal, which is slow. */
    private static final double NEGLIGIBLE = 1e-100;
    /** In one round, a potential moves by at most this many η, since the listed tuples may admit no plan. */
    private static final double REACH = 1;
    /** η falls by this factor if no new tuple beats the best listed one by more than so many η. */
    private static final double COOLING = 0.85;
    private static final double MISSED = 1;
    /** It falls after this many rounds in any case. */
    private static final int PATIENCE = 4;
    /** The last η, as a share of the first. */
    private static final double LAST_ETA = 1e-4;

    private final double[][] weights;
    private final double mass;
    private final TupleList list;
    private final DualBound bound;
    private final double[][] potentials;
    private final double lastEta;
    private double eta;
    private int roundsAtEta;

    /** Starts from the bound's potentials. */
    EntropicStart(double[][] weights, TupleList list, DualBound bound, double eta) {
        this.weights = weights;
        mass = Arrays.stream(weights[0]).sum();
        this.list = list;
        this.bound = bound;
        this.eta = eta;
        lastEta = LAST_ETA * eta;
        potentials = Tuples.copy(bound.potentials());
    }

    double eta() {
        return eta;
    }

    boolean isDone() {
        return eta <= lastEta;
    }

    void round() {
        scale();
        // The oracle looks for negative reduced costs, so it is shown the heavier tuples as such.
        double[] reduced = list.reduced(potentials);
        Arrays.sort(reduced);
        int points = Arrays.stream(weights).mapToInt(side -> side.length).sum();
        double heavy = reduced[Math.min(reduced.length - 1, HEAVY_PER_POINT * points)];
        double[][] raised = Tuples.copy(potentials);
        Arrays.setAll(raised[0], j -> raised[0][j] + heavy);
        double least = list.add(bound.price(raised), potentials, TUPLES_PER_POINT * points, 0);
        if (least >= reduced[0] - MISSED * eta || ++roundsAtEta == PATIENCE) {
            eta *= COOLING;
            roundsAtEta = 0;
        }
    }

    /** Fits the plan exp(−reduced cost/η) on the list to the weights. */
    private void scale() {
        double[] reduced = list.reduced(potentials);
        double least = Arrays.stream(reduced).min().orElseThrow();
        double[] plan = Arrays.stream(reduced).map(value -> Math.exp((least - value) / eta)).toArray();
        double total = Arrays.stream(plan).sum();
        Arrays.setAll(plan, e -> plan[e] < NEGLIGIBLE ? 0 : plan[e] / total);
        int[][] points = IntStream.range(0, weights.length).mapToObj(k -> IntStream.range(0, plan.length)
                .map(e -> list.get(e).tuple()[k]).toArray()).toArray(int[][]::new);
        double[][] moves = Arrays.stream(weights).map(side -> new double[side.length]).toArray(double[][]::new);
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            Cutoff.check();
            for (int k = 0; k < weights.length; k++) {
                project(k, points[k], plan, moves[k]);
            }
        }
        for (int k = 0; k < weights.length; k++) {
            Vectors.add(potentials[k], eta, moves[k]);
        }
        Arrays.setAll(potentials[0], j -> potentials[0][j] + least - eta * Math.log(total));
    }

    private void project(int k, int[] points, double[] plan, double[] moves) {
        double[] factors = new double[moves.length];
        for (int e = 0; e < plan.length; e++) {
            factors[points[e]] += plan[e];
        }
        for (int j = 0; j < moves.length; j++) {
            double step = factors[j] == 0 ? 2 * REACH : Math.log(weights[k][j] / mass / factors[j]);
            step *= Math.abs(step) < SHORT_STEP ? OVERRELAXATION : 1;
            double moved = Math.max(-REACH, Math.min(REACH, moves[j] + step));
            factors[j] = Math.exp(moved - moves[j]);
            moves[j] = moved;
        }
        for (int e = 0; e < plan.length; e++) {
            plan[e] *= factors[points[e]];
        }
    }
}
