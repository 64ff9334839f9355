package dev.greenkhorn;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * A listener that records the steps of one solve. It keeps each of the first thousand, and then steps that lie a
 * thousandth of their number apart, so ten million steps leave about ten thousand rows. Not safe for several threads.
 *
 * <pre>{@code
 * Trace trace = new Trace();
 * Greenkhorn.solve(problem, Options.defaults().withListener(trace));
 * }</pre>
 */
public final class Trace implements Consumer<Progress> {
    /**
     * One step, with the values of {@link Progress} after it.
     *
     * @param iteration the steps taken, this one included
     * @param marginal the marginal that it projected, counted from 0
     * @param batchSize the number of points that it projected
     * @param gain as {@link Progress#gain()}
     * @param marginalError as {@link Progress#marginalError()}
     * @param dualObjective as {@link Progress#dualObjective()}
     * @param eta the η of this step
     * @param passes the work so far, in visits to every entry of the cost tensor
     * @param seconds the time since the solve began
     */
    public record Step(long iteration, int marginal, int batchSize, OptionalDouble gain, double marginalError,
            OptionalDouble dualObjective, double eta, double passes, double seconds) {}

    private static final int DENSE = 1000;

    private final List<Step> steps = new ArrayList<>();
    private long seen;
    private long next;

    /** Creates an empty trace. */
    public Trace() {}

    @Override
    public void accept(Progress progress) {
        if (seen++ == next) {
            next = seen + next / DENSE;
            steps.add(new Step(progress.iterations(), progress.marginal(), progress.batchSize(), progress.gain(),
                    progress.marginalError(), progress.dualObjective(), progress.eta(), progress.passes(),
                    progress.seconds()));
        }
    }

    /** {@return the steps that were kept, in order} */
    public List<Step> steps() {
        return List.copyOf(steps);
    }

    /**
     * Writes the steps as CSV. Marginals count from 1 there, and a value that is absent or infinite is an empty cell.
     *
     * @param out where to write
     * @throws IOException if writing fails
     */
    public void writeCsv(Appendable out) throws IOException {
        out.append("iteration,marginal,batch_size,kl_gain,marginal_error,dual_objective,eta,passes,seconds\n");
        for (Step step : steps) {
            out.append(step.iteration() + "," + (step.marginal() + 1) + "," + step.batchSize());
            for (double value : new double[] {step.gain().orElse(Double.NaN), step.marginalError(),
                step.dualObjective().orElse(Double.NaN), step.eta(), step.passes(), step.seconds()}) {
                out.append(Double.isFinite(value) ? "," + value : ",");
            }
            out.append('\n');
        }
    }
}
