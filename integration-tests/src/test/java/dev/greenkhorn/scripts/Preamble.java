package dev.greenkhorn.scripts;

import dev.greenkhorn.BarycenterProblem;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** The names that the manual's Java may use without declaring them. A snippet may also declare them anew. */
public abstract class Preamble {
    protected static final double ETA = 0.05;
    protected static final int MISSING = 1;
    protected static final int TIMES = 4;
    protected static final int ELECTRONS = 3;

    private final SplittableRandom random = new SplittableRandom(1);

    protected final double[][] x = points(4, 2);
    protected final double[][] y = points(4, 2);
    protected final double[][] z = points(4, 2);
    protected final double[][] grid = points(9, 2);
    protected final double[][] costs = points(4, 4);
    protected final double[][][] clouds = {x, y, z};
    protected final List<double[][]> stars = List.of(clouds);
    protected final double[] a = {0.1, 0.2, 0.3, 0.4};
    protected final double[] b = {0.4, 0.3, 0.2, 0.1};
    protected final double[] weights = a;
    protected final double[] pixels = random.doubles(64 * 64).toArray();
    protected final double[] otherPixels = random.doubles(64 * 64).toArray();
    protected final double reg = ETA;
    protected final double u = 0.25;
    protected final double v = 0.5;
    protected final Measure first = sample(x);
    protected final Measure second = sample(y);
    protected final Measure density = Measure.uniform(grid);
    protected final List<Measure> shapes = List.of(first, second, sample(z));
    protected final Measure ring = shape();
    protected final Measure cross = shape();
    protected final Measure triangle = shape();
    protected final Measure discs = shape();
    protected final BarycenterProblem.Kind kind = BarycenterProblem.Kind.DEBIASED;
    protected final Problem problem = Problem.of(first, second).withEta(ETA);
    protected final Options options = Options.defaults();
    protected final Solution earlier = Greenkhorn.solve(problem);
    protected final AtomicBoolean stopButton = new AtomicBoolean();
    protected Path folder;

    protected abstract void run() throws Exception;

    /** Runs the snippet in a folder that holds the files that the manual's Java reads. */
    final void runIn(Path scratch) throws Exception {
        folder = scratch;
        for (String name : List.of("towns.csv", "shops.csv")) {
            ManualFiles.make(folder.resolve(name), "", List.of("--columns", "x,y"));
        }
        for (String name : List.of("supply.csv", "demand.csv")) {
            ManualFiles.make(folder.resolve(name), "--weights", List.of());
        }
        ManualFiles.make(folder.resolve("cost.npy"), "--cost-file", List.of());
        run();
    }

    protected static Measure sample(double[][] points) {
        return Measure.uniform(Arrays.copyOf(points, 3));
    }

    private double[][] points(int count, int dimensions) {
        return Stream.generate(() -> random.doubles(dimensions).toArray()).limit(count).toArray(double[][]::new);
    }

    private Measure shape() {
        return Measure.grid(new int[] {3, 3}, random.doubles(9, 0.5, 1).toArray());
    }
}
