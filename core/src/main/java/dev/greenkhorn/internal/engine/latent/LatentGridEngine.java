package dev.greenkhorn.internal.engine.latent;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The engine over a grid of latent centres. A pass takes O(G·Σ n_k), where the tensor has Π n_k entries. Every marginal
 * is computed afresh, so none drifts. Where the iterate allows single precision, it uses a rougher grid instead.
 */
public final class LatentGridEngine implements Engine {
    /** The bound of the rough grid. The errors of its entries oscillate, so its marginals are far better than that. */
    public static final double ROUGH_ERROR = 3e-4;
    private static final int LEAST_SHARE = 4096;

    private final Instance instance;
    private final LatentGrid finest;
    private final GaussSums sums;
    private final int threads;
    private final double[][] logSums;
    private @Nullable LatentFields fields;
    private boolean rough;

    /** Takes the grid for the problem's own η and tolerance. It closes the sums. */
    public LatentGridEngine(Instance instance, LatentGrid finest, GaussSums sums, int threads) {
        this.instance = instance;
        this.finest = finest;
        this.sums = sums;
        this.threads = threads;
        logSums = Tuples.zeros(instance.shape());
    }

    @Override
    public String name() {
        return sums.name() + ", over a latent grid of " + finest.size() + " nodes";
    }

    @Override
    public double errorBound() {
        return finest.errorBound();
    }

    @Override
    public void recompute(Iterate iterate) {
        LatentFields loaded = load(iterate, iterate.single);
        for (int k = 0; k < logSums.length; k++) {
            loaded.logSums(k, logSums[k]);
        }
        publishAll(iterate);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        load(iterate, iterate.single).logSums(k, logSums[k]);
        for (int p = 0; p < count; p++) {
            publish(iterate, k, points[p]);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        LatentFields loaded = load(iterate, iterate.single);
        loaded.logSums(k, logSums[k]);
        move(iterate, loaded, k, Arrays.stream(logSums[k]).map(logSum -> -damping * logSum).toArray());
        return 1;
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        LatentFields loaded = load(iterate, iterate.single);
        double[] moved = iterate.potentials[k].clone();
        Arrays.setAll(logSums[k], j -> iterate.logRatios[k][j] - moved[j]);
        for (int b = 0; b < count; b++) {
            moved[batch[b]] = -logSums[k][batch[b]];
        }
        move(iterate, loaded, k, moved);
    }

    @Override
    public double evaluate(Iterate iterate) {
        double cost = load(iterate, false).logSumsAndCost(logSums);
        publishAll(iterate);
        return cost;
    }

    /** As {@link LatentFields#logMasses}, on the finest grid. The iterate must be at that grid's η. */
    public double[] logMasses(Iterate iterate) {
        return load(iterate, false).logMasses();
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return sums.traffic();
    }

    @Override
    public void close() {
        sums.close();
    }

    /** Gives marginal k new potentials, which leave its own sums as they are. A fault leaves the iterate untouched. */
    private void move(Iterate iterate, LatentFields loaded, int k, double[] potentials) {
        loaded.load(k, potentials);
        for (int l = 0; l < logSums.length; l++) {
            if (l != k) {
                loaded.logSums(l, logSums[l]);
            }
        }
        System.arraycopy(potentials, 0, iterate.potentials[k], 0, potentials.length);
        publishAll(iterate);
    }

    private LatentFields load(Iterate iterate, boolean mayBeRough) {
        boolean wantsRough = mayBeRough && finest.errorBound() < ROUGH_ERROR;
        if (fields == null || fields.grid().eta() != iterate.eta || rough != wantsRough) {
            // The old fields go first, so that the two are never held at once.
            fields = null;
            rough = wantsRough;
            LatentGrid grid = iterate.eta == finest.eta() && !rough ? finest
                    : LatentGrid.of(finest.clouds(), iterate.eta, rough ? ROUGH_ERROR : finest.errorBound())
                    .orElseThrow(
                            () -> new DeviceUnavailableException("its grid is too large at eta " + iterate.eta));
            sums.load(grid, rough);
            fields = new LatentFields(instance, grid, sums, threads);
        }
        for (int k = 0; k < logSums.length; k++) {
            fields.load(k, iterate.potentials[k]);
        }
        return fields;
    }

    private void publishAll(Iterate iterate) {
        for (int marginal = 0; marginal < logSums.length; marginal++) {
            int k = marginal;
            Shares.run(threads, 0, logSums[k].length, LEAST_SHARE, (share, from, to) -> {
                for (int j = from; j < to; j++) {
                    publish(iterate, k, j);
                }
            });
        }
    }

    private void publish(Iterate iterate, int k, int j) {
        iterate.logRatios[k][j] = iterate.potentials[k][j] + logSums[k][j];
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(iterate.logRatios[k][j]);
    }
}
