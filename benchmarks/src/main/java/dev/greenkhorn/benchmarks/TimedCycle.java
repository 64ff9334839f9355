package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Device;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;

/** Our side of {@code benchmarks/run structured cycle}. It prints the median time of a pass, and log(r/a), as JSON. */
public final class TimedCycle {
    private TimedCycle() {}

    /** Takes {@code SECONDS ETA FILE THREADS}. A line of the file is a cloud in the plane: each x, and then each y. */
    public static void main(String[] args) throws IOException {
        double[][] lines = TimedSolve.read(Path.of(args[2]));
        int m = lines.length;
        int n = lines[0].length / 2;
        double[][][] clouds = new double[m][][];
        double[][] edges = new double[m][m];
        double[][] weights = new double[m][n];
        for (int k = 0; k < m; k++) {
            clouds[k] = new double[][] {Arrays.copyOf(lines[k], n), Arrays.copyOfRange(lines[k], n, 2 * n)};
            edges[k][(k + 1) % m] = 1;
            edges[(k + 1) % m][k] = 1;
            Arrays.fill(weights[k], 1.0 / n);
        }
        Instance instance = new Instance(new PairCosts(clouds, edges, GroundCost.of(Metric.SQEUCLIDEAN)), weights);
        Iterate iterate = new Iterate(instance.shape(), Double.parseDouble(args[1]));
        try (Engine engine = Engines.installed().open(Device.CPU, instance, Integer.parseInt(args[3]), note -> { })) {
            double seconds = Timing.warm(() -> pass(engine, iterate), Double.parseDouble(args[0])).seconds();
            Arrays.stream(iterate.potentials).forEach(potentials -> Arrays.fill(potentials, 0));
            System.out.printf(Locale.ROOT, "{\"seconds\": %s, \"log_ratios\": %s}%n", seconds,
                    Arrays.deepToString(pass(engine, iterate).logRatios));
        }
    }

    /** Negates a small potential of every marginal first, so that no message can be kept from the last pass. */
    private static Iterate pass(Engine engine, Iterate iterate) {
        for (double[] potentials : iterate.potentials) {
            potentials[0] = potentials[0] > 0 ? -Double.MIN_NORMAL : Double.MIN_NORMAL;
        }
        engine.recompute(iterate);
        return iterate;
    }
}
