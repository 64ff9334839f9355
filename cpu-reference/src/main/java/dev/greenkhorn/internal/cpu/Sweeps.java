package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.Form;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Chooses the sweep for each axis and precision, makes it on first use, and shares out the memory for storing. */
final class Sweeps {
    /** Up to this many dimensions a distance is computed faster than it is read from memory (PassBenchmark). */
    private static final int CHEAP_DIMENSIONS = 6;
    /** Past this size, single precision would leave an exponent with fewer than two good decimals. */
    private static final double SINGLE_REACH = 3e4;
    private static final int KERNEL_ROW = 4096;

    private final Instance instance;
    private final Cost cost;
    private final Lanes lanes;
    private final int threads;
    private final Crew[] exact;
    private final Map<Integer, Rows> rows = new HashMap<>();
    private final Map<Integer, Optional<Crew>> single = new HashMap<>();
    /** The bytes left for stored costs. */
    private double room;

    Sweeps(Instance instance, Lanes lanes, int threads) {
        this.instance = instance;
        this.cost = instance.cost();
        this.lanes = lanes;
        this.threads = threads;
        room = Math.min(Runtime.getRuntime().maxMemory() / 6.0, 0x1p31) / instance.sharers();
        exact = new Crew[instance.marginals()];
    }

    /** Right at any η. */
    Crew exact(int k) {
        if (exact[k] == null) {
            exact[k] = crew(instance.marginals() > 2 ? tensor(k)
                    : new MatrixSweep(rows(k), k, lanes, Tiles.of(instance, k, lanes, MatrixSweep.NEGLIGIBLE)), k);
        }
        return exact[k];
    }

    /** In single precision, if the iterate allows it and this cost suits it. */
    Optional<Crew> single(Iterate iterate, int k) {
        if (!iterate.single || !lanes.isVector() || instance.marginals() > 2) {
            return Optional.empty();
        }
        for (double[] potentials : iterate.potentials) {
            for (double potential : potentials) {
                if (Math.abs(potential) > SINGLE_REACH) {
                    return Optional.empty();
                }
            }
        }
        // Costs near η must be well inside the range of single precision.
        double size = Math.abs(iterate.eta / (cost instanceof PairCosts pairs ? pairs.weight(0, 1) : 1));
        return size > 1e-20 && size < 1e20 ? single.computeIfAbsent(k, this::singleCrew) : Optional.empty();
    }

    private Optional<Crew> singleCrew(int k) {
        SingleRows found;
        if (cost instanceof PairCosts pairs && SingleRows.computes(pairs.form())
                && (pairs.dimension() <= CHEAP_DIMENSIONS || cost.entries() * Float.BYTES > room)) {
            found = SingleRows.of(pairs, k);
        } else if (reserve(Float.BYTES, k)) {
            found = SingleRows.stored(rows(k), cost.shape()[k]);
        } else {
            return Optional.empty();
        }
        // A row of the kernel is summed in one go, and the rounding of a long one would show.
        if (cost.entries() <= KernelSweep.MOST_ENTRIES && found.size <= KERNEL_ROW && reserve(Float.BYTES, k)) {
            return Optional.of(crew(new KernelSweep(found, cost.shape()[k], k, instance.mass()), k));
        }
        Tiles tiles = Tiles.of(instance, k, lanes, SingleSweep.NEGLIGIBLE);
        return Optional.of(crew(new SingleSweep(found, k, instance.mass(), tiles), k));
    }

    private Rows rows(int k) {
        return rows.computeIfAbsent(k, axis -> {
            boolean cheap = cost instanceof PairCosts pairs && pairs.dimension() <= CHEAP_DIMENSIONS
                    && (pairs.form() == Form.SQUARED || pairs.form() == Form.CITYBLOCK || pairs.form() == Form.ROOT);
            Rows found = Rows.of(cost, k, lanes);
            return !cheap && reserve(Double.BYTES, k) ? found.stored(cost.shape()[k]) : found;
        });
    }

    private Sweep tensor(int k) {
        Sweep plain = new TensorSweep(lines(k), lanes);
        if (cost instanceof PairCosts pairs) {
            Split split = Split.of(pairs.shape(), k);
            if (split.repays() && split.bytes() <= room) {
                room -= split.bytes();
                return new ProductSweep(new Factors(pairs, split, lanes), plain);
            }
        }
        return plain;
    }

    private Lines lines(int k) {
        return cost instanceof DenseCost dense
                ? new DenseLines(dense, k, reserve(Double.BYTES, k)) : new PairLines((PairCosts) cost, k, lanes);
    }

    /** Takes the room for one copy of the cost along axis k, with its padding, if there is that much. */
    private boolean reserve(int bytesEach, int k) {
        double bytes = (cost.entries() + 2.0 * Lanes.PAD * cost.shape()[k]) * bytesEach;
        if (bytes > room) {
            return false;
        }
        room -= bytes;
        return true;
    }

    private Crew crew(Sweep sweep, int k) {
        return new Crew(sweep, threads, cost.entries() / cost.shape()[k]);
    }
}
