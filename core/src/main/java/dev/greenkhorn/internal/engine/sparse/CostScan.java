package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.nio.DoubleBuffer;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The primitive <em>scan</em> of one cost: by an engine if the caller has one that takes it, and otherwise on the CPU.
 * If the CPU engine is not on the class path it reads the cost line by line, so a solve at η = 0 needs only this
 * module. One thread uses an instance.
 */
public final class CostScan implements Scanner {
    private static final Optional<ScannerProvider> TUNED =
            ServiceLoader.load(ScannerProvider.class, CostScan.class.getClassLoader()).findFirst();

    private final Cost cost;
    private final int threads;
    private final @Nullable Function<Scan, Optional<EntryList>> engine;
    private @Nullable Scanner onCpu;

    /** On the CPU. Only {@link #ofTuples} takes a cost of more than two marginals. */
    public CostScan(Cost cost, int threads) {
        this(cost, threads, null);
    }

    /** The same, but an engine is asked first. */
    public CostScan(Cost cost, int threads, @Nullable Function<Scan, Optional<EntryList>> engine) {
        this.cost = cost;
        this.threads = threads;
        this.engine = engine;
    }

    /** Visits every tuple of the cost, which may have any number of marginals, on the CPU. */
    public TupleScanner ofTuples() {
        return TUNED.filter(provider -> cost.shape().length > 2).map(provider -> provider.openForTuples(cost, threads))
                .orElse(potentials -> CheapestTuples.byLines(cost, potentials));
    }

    /** A sifter for marginal k of three or more, on the CPU. A potential of −∞ leaves its point out. */
    public static TupleSifter sifter(Cost cost, int k, double[][] potentials) {
        return TUNED.map(provider -> provider.openSifter(cost, k, potentials))
                .orElseGet(() -> TupleSifter.byLines(cost, k, potentials));
    }

    /** Writes every entry of a cost between two clouds, row by row, from the start of a buffer. */
    public static void tabulate(PairCosts cost, int threads, DoubleBuffer into) {
        TUNED.ifPresentOrElse(provider -> provider.tabulate(cost, threads, into), () -> {
            double[] row = new double[cost.shape()[1]];
            for (int i = 0; i < cost.shape()[0]; i++) {
                cost.edgeLine(0, i, 1, row);
                into.put(i * row.length, row);
            }
        });
    }

    @Override
    public EntryList scan(Scan scan) {
        return engine == null ? onCpu().scan(scan) : engine.apply(scan).orElseGet(() -> onCpu().scan(scan));
    }

    /** Whether an engine is asked first. */
    public boolean hasEngine() {
        return engine != null;
    }

    private Scanner onCpu() {
        if (onCpu == null) {
            onCpu = TUNED.map(provider -> provider.open(cost, threads))
                    .orElse(scan -> Selection.byLines(cost, scan, threads));
        }
        return onCpu;
    }

    /** A {@link Scan} by the reduced cost itself, in which ties go to the lowest index. */
    public EntryList least(double[] f, double[] g, int perRow, int perColumn, double ceiling) {
        return scan(new Scan(f, g, perRow, perColumn, ceiling, Ranking.Plain.EXACT));
    }

    /** For each point of marginal k, a row that holds its entry of least C less the other side's potential, if any. */
    public EntryList cheapest(int k, int points, double[] others) {
        double[] own = new double[points];
        return k == 0 ? least(own, others, 1, 0, Double.POSITIVE_INFINITY)
                : least(others, own, 0, 1, Double.POSITIVE_INFINITY).transposed(points);
    }

    /** The c-transform at each point of marginal k, such as f_i = min_j C_ij − g_j; 0 where all is forbidden. */
    public double[] transform(int k, int points, double[] others) {
        EntryList best = cheapest(k, points, others);
        double[] own = new double[best.rows()];
        for (int i = 0; i < own.length; i++) {
            int e = best.starts()[i];
            own[i] = e == best.starts()[i + 1] ? 0 : best.costs()[e] - others[best.columns()[e]];
        }
        return own;
    }
}
