package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.SolveState;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Maximises a {@link ConcaveDual} by damped Newton steps. The gradient and the line search use the whole cost, and the
 * Hessian only a short list, which holds nearly all the mass just when first-order steps are slow. Compare Tang
 * and others, "Accelerating Sinkhorn Algorithm with Sparse Newton Iterations", 2024.
 *
 * <p>The damping adds |gradient|/radius to the diagonal. For two marginals no potential then moves further than the
 * radius, by the maximum principle, and the damping vanishes at the optimum.
 */
final class SparseNewton<P extends DualPoint> {
    /** The radius, in units of η. These constants were chosen with HardSweepTest's problems, on seeds below 1000. */
    private static final double FIRST_RADIUS = 10;
    private static final double LEAST_RADIUS = 1;
    /**
     * Past this, the radius does not grow while steps halve the error. Points whose partners are a shade too light
     * would run off with it for ever, and leave no digits in their potentials.
     */
    private static final double AMPLE_RADIUS = 1000;
    private static final double MOST_RADIUS = 1e12;
    private static final double GROWTH = 4;
    /** The radius grows after a step with a good {@link LineSearch#gain}, and shrinks after one below this. */
    private static final double POOR_GAIN = 0.2;
    /** Each point is damped as if it had at least this share of the mean error, so that rounding moves none far. */
    private static final double EVEN_DAMPING = 0.1;
    /** The entries that are too light to list hold about this share of the goal. */
    private static final double NEGLIGIBLE = 1e-3;
    /** The list is made anew once it has lost mass of this share of the error. */
    private static final double STALE = 0.1;
    /** A list that misses more of the mass than this is of no use. */
    private static final double MOST_MISSING = 0.5;
    /** Conjugate gradients stop at this share of the gradient. */
    private static final double FORCING = 0.05;
    /** Once the list misses this share of the mass, an {@link LbfgsHistory} makes up for the lost curvature. */
    private static final double NEEDS_HISTORY = 0.01;
    /** The least ridge, as a share of a point's mass. It keeps the matrix definite. */
    private static final double LEAST_RIDGE = 1e-15;
    /** The list serves an error down to the goal or to the first of these, and a step one up to the second. */
    private static final double LIST_ERROR = 1e-6;
    private static final double STEP_ERROR = 1e-3;
    /** The most passes that a run of Newton steps may be worth on the CPU. A fast device only delays them. */
    private static final double MOST_PRICE = 1e4;
    /** The steps that may pass without halving the error, once rounding hinders progress. */
    private static final int NOISY_PATIENCE = 3;

    private final SolveState state;
    private final LineSearch<P> search;
    private final ConcaveDual<P> dual;
    private final double[] direction;
    private final LbfgsHistory history;
    private @Nullable Curvature<P> list;
    /** The least share of the mass that the list has missed. */
    private double missing;
    private double listEta;
    private boolean affordable;
    private double priceEta;
    private double radius = FIRST_RADIUS;
    /** The least η at which the plan was too dense to list. */
    private double denseEta = Double.POSITIVE_INFINITY;

    SparseNewton(LineSearch<P> search) {
        state = search.state;
        this.search = search;
        dual = search.dual;
        direction = new double[search.here().gradient.length];
        history = new LbfgsHistory(direction.length, state.blocks());
    }

    /** Whether the plan may be sparse enough at the present η. */
    boolean applies() {
        if (state.eta() >= denseEta || direction.length == 0) {
            return false;
        }
        if (priceEta != state.eta()) {
            affordable = dual.newtonPrice(1) < MOST_PRICE;
            priceEta = state.eta();
        }
        return affordable;
    }

    /** Makes sure that it never applies again. */
    void giveUp() {
        denseEta = 0;
    }

    /** The {@link ConcaveDual#newtonPrice} at the present η, on the solve's device. */
    double price() {
        return dual.newtonPrice(state.speedup());
    }

    /** Steps until the error is at most the goal, or has not halved in so many steps, or the caller's limit is met. */
    void maximise(double goal, int patience) {
        double best = search.here().error;
        int idle = 0;
        radius = FIRST_RADIUS;
        history.clear();
        while (search.here().error > goal && !state.isLimitMet()
                && idle < (search.isNoisy() ? NOISY_PATIENCE : patience)) {
            if (state.isSingle() && isSingleSpent(idle)) {
                state.useDouble("rounding in single precision slows the Newton steps");
                search.measure();
            }
            if (history.isEmpty()) {
                sinkhornStep();
            }
            if (search.here().error <= goal || state.isLimitMet()) {
                return;
            }
            Hessian hessian = hessian(goal);
            if (missing > MOST_MISSING) {
                denseEta = state.eta();
                list = null;
                return;
            }
            step(hessian);
            idle++;
            if (search.here().error < best / 2) {
                best = search.here().error;
                idle = 0;
            }
        }
    }

    /** Near its floor, single precision is kept only while each step halves the error. */
    private boolean isSingleSpent(int idle) {
        return search.isNoisy() && (idle > 0 || search.here().error < search.errorFloor(true));
    }

    /** Mends a point whose mass is off by a large factor, which a Newton step would only divide by e. */
    private void sinkhornStep() {
        dual.project(search.here(), direction);
        search.along(direction);
    }

    /** The Hessian at the present point, from the old list if that still holds the mass. */
    private Hessian hessian(double goal) {
        P here = search.here();
        double eta = state.eta();
        double logShare = Math.log(NEGLIGIBLE * here.mass / direction.length);
        double logFloor = logShare + Math.log(Math.min(here.error, STEP_ERROR));
        if (list != null && eta <= listEta) {
            Hessian hessian = list.at(here, logFloor);
            if (hessian.missing() < 2 * missing + STALE * here.error + search.errorFloor(state.isSingle())) {
                missing = Math.min(missing, Math.max(0, hessian.missing()));
                return hessian;
            }
        }
        double listFloor = Math.min(logFloor, logShare + Math.log(Math.min(LIST_ERROR, goal)));
        list = dual.scan(here, listFloor);
        listEta = eta;
        state.worked(1);
        Hessian hessian = list.at(here, logFloor);
        missing = Math.max(0, hessian.missing());
        return hessian;
    }

    private void step(Hessian hessian) {
        P here = search.here();
        double[] ridge = new double[direction.length];
        double even = EVEN_DAMPING * Math.min(1, here.error);
        Arrays.setAll(ridge,
                e -> (Math.abs(here.gradient[e]) + even * here.targets[e]) / radius + LEAST_RIDGE * here.targets[e]);
        hessian.factor(ridge);
        System.arraycopy(here.gradient, 0, direction, 0, direction.length);
        history.solve(direction, vector -> hessian.solve(vector, FORCING));
        dual.constrain(here, direction);
        boolean rose = search.along(direction, dual.hasKinks());
        if (!rose || search.length() < 1 || search.gain() < POOR_GAIN) {
            double longest = Arrays.stream(direction).map(Math::abs).max().orElseThrow();
            radius = Math.max(LEAST_RADIUS, Math.min(radius, 4 * longest) * Math.min(0.5, search.length()));
        } else if (search.gain() > LineSearch.GOOD_GAIN
                && (radius < AMPLE_RADIUS || search.here().error > here.error / 2)) {
            radius = Math.min(MOST_RADIUS, GROWTH * radius);
        }
        if (rose && missing > NEEDS_HISTORY && missing > here.error) {
            search.addTo(history, false);
        } else {
            history.clear();
        }
    }
}
