package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The outer loop at η = 0: the conditional gradient method with an exact line search, as in Vayer et al., "Optimal
 * Transport for Structured Data with Application on Graphs", 2019. It keeps the lowest vertex that it meets. Where the
 * distortion is concave, as for Euclidean distances and their squares, each step goes the whole way to its vertex.
 */
final class ConditionalGradient<P extends SolvedPlan> implements Stepper<P> {
    /** Steps between the vertices end once one gains less than this share of the tolerance. */
    private static final double LEAST_GAIN = 1e-3;

    private final Linearisation map;
    private final OrdinarySolver<P> solver;
    private final double tolerance;
    private final Scales scales;
    private @Nullable Step<P> kept;
    private boolean atKept;
    /** Whether the steps have settled between the vertices, and have come back to try the lowest. */
    private boolean returned;
    private double[] vector;
    /** The objective where the next step starts, and (1 − α)·⟨M,π⟩. They are NaN if that may not be a plan. */
    private double objective;
    private double linearPart;

    ConditionalGradient(Linearisation map, OrdinarySolver<P> solver, double tolerance, Scales scales, double[] start,
            double gromovCost, double transportCost) {
        this.map = map;
        this.solver = solver;
        this.tolerance = tolerance;
        this.scales = scales;
        vector = start;
        objective = map.unregularised(gromovCost, transportCost);
        linearPart = map.unregularised(0, transportCost);
    }

    @Override
    public Step<P> kept() {
        return Objects.requireNonNull(kept);
    }

    @Override
    public Optional<Stop> advance() {
        Step<P> step = map.step(vector, 0, tolerance, 0, solver);
        if (step.plan().stop() != Stop.CONVERGED) {
            kept = kept == null ? step : kept;
            return Optional.of(step.plan().stop());
        }
        double rounding = ROUNDING * (scales.magnitude() * map.weight(step) + Math.abs(step.objective()));
        double unit = Math.max(Double.MIN_NORMAL, scales.spread() * map.weight(step) + Math.abs(linearPart));
        // On the way to the vertex the objective changes by curvature·t² − gap·t.
        double gap = Math.max(0, 2 * objective - linearPart - step.linearValue());
        double curvature = step.objective() - objective + gap;
        if (atKept) {
            kept = kept().revised(kept().gromovCost(), kept().objective(), gap / unit);
        }
        if (kept == null || step.objective() < kept.objective() - rounding) {
            kept = step;
            returned = false;
        } else if (atKept && (returned || kept.movement() <= MOVEMENT_OVER_TOLERANCE * tolerance)) {
            return Optional.of(kept.movement() <= MOVEMENT_OVER_TOLERANCE * tolerance ? Stop.CONVERGED : Stop.STALLED);
        }
        double length = curvature > rounding ? Math.min(1, gap / (2 * curvature)) : 1;
        double gain = length * (gap - length * curvature);
        if (gain <= LEAST_GAIN * tolerance * unit && !(length == 1 && step.equals(kept))) {
            returned = true;
            moveTowards(kept(), 1, 0);
        } else {
            moveTowards(step, length, gain);
        }
        return Optional.empty();
    }

    private void moveTowards(Step<P> vertex, double length, double gain) {
        double vertexPart = map.unregularised(0, vertex.transportCost());
        atKept = length == 1 && vertex.equals(kept);
        objective = length == 1 ? vertex.objective() : objective - gain;
        linearPart = length == 1 ? vertexPart : linearPart + length * (vertexPart - linearPart);
        vector = Vectors.scaled(1 - length, vector);
        Vectors.add(vector, length, vertex.image());
        map.copyPotentials(vertex.image(), vector);
    }
}
