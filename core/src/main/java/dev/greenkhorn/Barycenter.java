package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.solver.barycenter.BarycenterResult;
import java.util.List;
import java.util.Optional;

/** The result of a {@link BarycenterProblem}. Immutable. */
public final class Barycenter implements Result {
    private final BarycenterResult result;
    private final double eta;
    private final double seconds;
    private final List<Message> notes;
    private final Optional<Message> supportWarning;
    private final Optional<TimedTraffic> traffic;
    private final List<Decision> decisions;
    private final List<Double> squaredMoves;

    Barycenter(BarycenterResult result, double eta, double seconds, List<Message> notes,
            Optional<Message> supportWarning, Optional<TimedTraffic> traffic, List<Decision> decisions,
            List<Double> squaredMoves) {
        this.result = result;
        this.eta = eta;
        this.seconds = seconds;
        this.notes = notes;
        this.supportWarning = supportWarning;
        this.traffic = traffic;
        this.decisions = decisions;
        this.squaredMoves = squaredMoves;
    }

    /** {@return the points of the support, one in each row} Under a cost matrix the rows are empty. */
    public double[][] points() {
        return result.support().points();
    }

    /** {@return the weight of each point} Unless it is unbalanced, they have the same total as each measure. */
    public double[] weights() {
        return result.weights().clone();
    }

    /** {@return whether {@link #marginalError()} is within the tolerance} */
    @Override
    public boolean converged() {
        return stop() == Stop.CONVERGED;
    }

    /** {@return why the solve ended} */
    @Override
    public Stop stop() {
        return Stop.of(result.stop());
    }

    /**
     * {@return the largest L1 distance between a plan's marginal and its target, divided by the barycenter's mass} On
     * a free support it is at least what one more move would save, as a share of the cost or, if that is smaller, of
     * the measures' mean variance.
     */
    @Override
    public double marginalError() {
        return result.error();
    }

    /** {@return Σ w_k·⟨C,π_k⟩, where π_k is the plan between measure k and the barycenter} */
    public double transportCost() {
        return result.cost();
    }

    /** {@return the η that was used} */
    @Override
    public double eta() {
        return eta;
    }

    @Override
    public double etaReached() {
        return Math.max(eta, result.etaReached());
    }

    /** {@return the steps taken} On a free support, a step moves every point once. */
    @Override
    public long iterations() {
        return result.iterations();
    }

    /**
     * {@return on a free support, Σ_j ‖Δx_j‖² of each move} The last is the move that was found, and not made. On a
     * fixed support there are none.
     */
    public double[] squaredMoves() {
        return squaredMoves.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** {@return the work done, in visits to every plan} */
    @Override
    public double passes() {
        return result.passes();
    }

    /** {@return the time that the solve took, in seconds} */
    @Override
    public double seconds() {
        return seconds;
    }

    /** {@return the engine that ran, as {@link Solution#engine()} describes it} */
    @Override
    public String engine() {
        return result.engine();
    }

    @Override
    public List<Decision> decisions() {
        return decisions;
    }

    /** {@return what passed between the host and a device, as in {@link Solution#timedTraffic()}} */
    @Override
    public Optional<TimedTraffic> timedTraffic() {
        return traffic;
    }

    /**
     * {@return a warning, if the fixed support lacks points where the barycenter belongs} The weights are then the best
     * on that support, but far from the true barycenter. The test uses a sample, so it can miss a small part of the
     * mass.
     */
    public Optional<String> supportWarning() {
        return supportWarning.map(Message::toString);
    }

    /** {@return the {@link #supportWarning()}, for a front end to show in its own {@link Wording}} */
    public Optional<Message> supportMessage() {
        return supportWarning;
    }

    /**
     * {@return the notes on how it was solved, as in {@link Solution#notes()}} They also say what detail is lost if η
     * is above the support's spacing, and include the {@link #supportWarning()}.
     */
    @Override
    public List<Message> messages() {
        return notes;
    }
}
