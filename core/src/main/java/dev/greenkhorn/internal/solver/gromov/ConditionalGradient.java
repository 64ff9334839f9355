package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The outer loop at η = 0: the conditional gradient method with an exact line search, as in Vayer et al., "Optimal
 * Transport for Structured Data with Application on Graphs", 2019. Where the distortion is concave, as for Euclidean
 * distances and their squares, each step goes the whole way to its vertex. Otherwise the plan may be a mixture.
 */
final class ConditionalGradient<P extends SolvedPlan> implements Stepper<P> {
    /** A start that has the marginals, scaled to a mass of 1, with its figures. A line can be searched from it. */
    record Start(Coupling plan, double gromovCost, double transportCost) {}

    /** The steps have settled once one gains less than this share of the tolerance. */
    private static final double LEAST_GAIN = 1e-3;
    /** Inside a face the steps zigzag. The solve has stalled after this many short ones, or this many settled ones. */
    private static final int MOST_SHORT_STEPS = 10_000;
    private static final int MOST_SETTLED_STEPS = 100;

    private final Linearisation map;
    private final OrdinarySolver<P> solver;
    private final double tolerance;
    private final Scales scales;
    private final Optional<Start> start;
    private @Nullable Step<P> kept;
    private double[] vector;
    /** E and ⟨M,π⟩ where the next step starts. They are NaN if that may not be a plan. */
    private double gromovCost;
    private double transportCost;
    private int shortSteps;
    private int settledSteps;

    ConditionalGradient(Linearisation map, OrdinarySolver<P> solver, double tolerance, Scales scales, double[] vector,
            Optional<Start> start) {
        this.map = map;
        this.solver = solver;
        this.tolerance = tolerance;
        this.scales = scales;
        this.vector = vector;
        this.start = start;
        gromovCost = map.mass() * map.mass() * start.map(Start::gromovCost).orElse(Double.NaN);
        transportCost = map.mass() * start.map(Start::transportCost).orElse(Double.NaN);
    }

    @Override
    public Step<P> kept() {
        return Objects.requireNonNull(kept);
    }

    @Override
    public Optional<Stop> advance() {
        Step<P> vertex = map.step(vector, 0, tolerance, 0, solver);
        if (vertex.plan().stop() != Stop.CONVERGED) {
            kept = kept == null ? vertex : kept;
            return Optional.of(vertex.plan().stop());
        }
        double objective = map.unregularised(gromovCost, transportCost);
        double linearPart = map.unregularised(0, transportCost);
        double rounding = ROUNDING * (scales.magnitude() * map.weight(vertex) + Math.abs(vertex.objective()));
        double unit = Math.max(Double.MIN_NORMAL, scales.spread() * map.weight(vertex) + Math.abs(linearPart));
        // On the way to the vertex the objective changes by curvature·t² − gap·t.
        double gap = Math.max(0, 2 * objective - linearPart - vertex.linearValue());
        double curvature = vertex.objective() - objective + gap;
        double length = curvature > rounding && !map.isConcave() ? Math.min(1, gap / (2 * curvature)) : 1;
        double gain = length * (gap - length * curvature);
        if (kept != null) {
            // These are the duals under the kept plan's own gradient, and so the value's gradient in the weights.
            map.copyPotentials(vertex.image(), kept.image());
            kept = kept.revised(gromovCost, objective, gap / unit);
            boolean settled = gain <= Math.max(rounding, LEAST_GAIN * tolerance * unit);
            settledSteps = settled ? settledSteps + 1 : 0;
            if (settled && gap <= Math.max(rounding, MOVEMENT_OVER_TOLERANCE * tolerance * unit)) {
                return Optional.of(Stop.CONVERGED);
            } else if (settledSteps > MOST_SETTLED_STEPS || shortSteps > MOST_SHORT_STEPS) {
                return Optional.of(Stop.STALLED);
            }
        }
        shortSteps = length < 1 ? shortSteps + 1 : 0;
        kept = length < 1 ? towards(vertex, length, objective - gain) : vertex;
        vector = kept.image();
        gromovCost = kept.gromovCost();
        transportCost = kept.transportCost();
        return Optional.empty();
    }

    /** The mixture at this share of the way to a vertex, whose objective the line search has found. */
    private Step<P> towards(Step<P> vertex, double length, double objective) {
        double[] plan = kept == null ? Vectors.scaled((1 - length) * map.mass(), start.orElseThrow().plan().toArray())
                : Vectors.scaled(1 - length, kept.plan().toArray());
        Vectors.add(plan, length, vertex.plan().toArray());
        double[] image = Vectors.scaled(1 - length, vector);
        Vectors.add(image, length, vertex.image());
        map.copyPotentials(vertex.image(), image);
        double linear = transportCost + length * (vertex.transportCost() - transportCost);
        double distortion = Math.max(0, (objective - map.unregularised(0, linear)) / map.unregularised(1, 0));
        return new Step<>(solver.withPlan(vertex.plan(), plan), 0, image, distortion, linear, objective, objective,
                vertex.linearValue(), vertex.movement(), vertex.information());
    }
}
