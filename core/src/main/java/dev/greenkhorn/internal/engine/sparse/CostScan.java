package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Optional;
import java.util.ServiceLoader;

/**
 * The primitive <em>scan</em> on the CPU, for a caller that has no engine, or whose engine has no scan. If the CPU
 * engine is not on the class path it reads the cost line by line, so a solve at η = 0 needs only this module.
 */
public final class CostScan implements Scanner {
    private static final Optional<ScannerProvider> TUNED =
            ServiceLoader.load(ScannerProvider.class, CostScan.class.getClassLoader()).findFirst();

    private final Scanner scanner;

    /** For a cost between two marginals. */
    public CostScan(Cost cost, int threads) {
        scanner = TUNED.map(provider -> provider.open(cost, threads))
                .orElse(scan -> Selection.byLines(cost, scan, threads));
    }

    @Override
    public EntryList scan(Scan scan) {
        return scanner.scan(scan);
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
        double[] own = new double[points];
        for (int i = 0; i < points; i++) {
            int e = best.starts()[i];
            own[i] = e == best.starts()[i + 1] ? 0 : best.costs()[e] - others[best.columns()[e]];
        }
        return own;
    }
}
