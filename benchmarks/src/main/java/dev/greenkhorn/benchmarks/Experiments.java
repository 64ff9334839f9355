package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Batch;
import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Guarantee;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.pictures.Curves;
import dev.greenkhorn.internal.pictures.Picture;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures what docs/theory.md reports. It counts steps and not seconds, so any machine gives the same figures. */
public final class Experiments {
    private static final double TOLERANCE = 1e-6;
    private static final int SEEDS = 5;

    private Experiments() {}

    /** Takes the folder for the pictures, and prints the tables. */
    public static void main(String[] args) throws IOException {
        Path folder = Files.createDirectories(Path.of(args[0]));
        write(cyclesAgainstSize(), folder.resolve("cycles.png"));
        write(greedyAgainstCyclic(), folder.resolve("greedy-cyclic.png"));
        twelveMarginals();
        write(runsAgainstBounds(), folder.resolve("bounds.png"));
    }

    /** Clouds in the unit square, each skewed its own way. */
    private static Problem clouds(int m, int n, int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return Problem.of(IntStream.range(0, m).mapToObj(k -> Measure.uniform(Stream.generate(
                () -> new double[] {Math.pow(random.nextDouble(), 1 + k % 3), Math.pow(random.nextDouble(), 2 - k % 2)})
                .limit(n).toArray(double[][]::new))).toList());
    }

    /** The same, with η a share of the largest cost. */
    private static Problem problem(int m, int n, double share, int seed) {
        Problem problem = clouds(m, n, seed);
        return problem.withEta(share * Greenkhorn.guarantee(problem, options(Method.GREEDY, Batch.percent(100)))
                .costNorm().orElseThrow());
    }

    private static Options options(Method method, Batch batch) {
        return Options.defaults().withMethod(method).withBatch(batch).withTolerance(TOLERANCE).withDevice(Device.CPU);
    }

    /** The median over the seeds of the steps, in the paper's normalised cycles of m·⌈n/τ⌉. */
    private static double cycles(int m, int n, double share, Method method, int batch) {
        return median(IntStream.range(0, SEEDS).mapToDouble(seed -> (double) converged(problem(m, n, share, seed),
                options(method, Batch.of(batch))).iterations() / (m * Math.ceil((double) n / batch))));
    }

    private static Solution converged(Problem problem, Options options) {
        Solution solution = Greenkhorn.solve(problem, options);
        if (!solution.converged()) {
            throw new IllegalStateException("a run did not converge: " + solution);
        }
        return solution;
    }

    private static Picture cyclesAgainstSize() {
        Curves curves = new Curves(new Curves.Axis("n", true), new Curves.Axis("normalised cycles", false));
        List<String> names = List.of("τ = 1", "τ = 5%", "τ = 25%", "τ = 50%", "τ = n");
        header("n | " + String.join(" | ", names));
        for (int n : new int[] {20, 60, 200, 600, 2000}) {
            int[] batches = {1, n / 20, n / 4, n / 2, n};
            double[] cycles = Arrays.stream(batches).mapToDouble(b -> cycles(2, n, 0.01, Method.GREEDY, b)).toArray();
            IntStream.range(0, batches.length).forEach(b -> curves.add(names.get(b), n, cycles[b]));
            row("%.0f", DoubleStream.concat(DoubleStream.of(n), Arrays.stream(cycles)).toArray());
        }
        return curves.draw("Cycles to an error of 1e-6, with two marginals");
    }

    private static Picture greedyAgainstCyclic() {
        Curves curves = new Curves(new Curves.Axis("marginals, m", false), new Curves.Axis("normalised cycles", false));
        header("m | cyclic | greedy, τ = n | greedy, τ = 25% | cyclic over τ = n | cyclic over τ = 25%");
        for (int m = 2; m <= 7; m++) {
            double cyclic = cycles(m, 8, 0.01, Method.CYCLIC, 8);
            double whole = cycles(m, 8, 0.01, Method.GREEDY, 8);
            double quarter = cycles(m, 8, 0.01, Method.GREEDY, 2);
            curves.add("cyclic", m, cyclic);
            curves.add("greedy, τ = n", m, whole);
            curves.add("greedy, τ = 25%", m, quarter);
            row("%.3g", m, cyclic, whole, quarter, cyclic / whole, cyclic / quarter);
        }
        return curves.draw("Cycles to an error of 1e-6, with 8 points a marginal");
    }

    /** The largest cost in the square has six points at each end of a diagonal, and η is a hundredth of it. */
    private static void twelveMarginals() {
        int m = 12;
        int n = 1000;
        double eta = 0.01 * 6 * 6 * 2;
        header("method | τ | normalised cycles | passes");
        record Run(Method method, int batch) {}
        for (Run kind : List.of(new Run(Method.CYCLIC, n), new Run(Method.GREEDY, n), new Run(Method.GREEDY, n / 4))) {
            int batch = kind.batch();
            Options options = options(kind.method(), Batch.of(batch));
            List<Solution> runs = IntStream.range(0, SEEDS)
                    .mapToObj(seed -> converged(clouds(m, n, seed).withEta(eta), options)).toList();
            System.out.printf(Locale.ROOT, "| %s | %d | %.1f | %.0f |%n",
                    options.method().name().toLowerCase(Locale.ROOT), batch,
                    median(runs.stream().mapToDouble(run -> (double) run.iterations() * batch / (m * n))),
                    median(runs.stream().mapToDouble(Solution::passes)));
        }
    }

    private static double median(DoubleStream overSeeds) {
        return overSeeds.sorted().toArray()[SEEDS / 2];
    }

    private static Picture runsAgainstBounds() {
        Curves.Axis steepness = new Curves.Axis("‖C‖/η", true);
        Curves steps = new Curves(steepness, new Curves.Axis("steps", true));
        Curves rates = new Curves(steepness, new Curves.Axis("−log(1 − rate)", true));
        header("m | τ | ‖C‖/η | M₁ | M₂ | steps | (4.2) | (4.6) or (4.8) | log gap | (4.1) | (4.5) or (4.7)");
        for (int[] shape : new int[][] {{2, 5}, {3, 20}, {3, 5}}) {
            int m = shape[0];
            double batches = 20.0 / shape[1];
            String name = "m = " + m + ", τ = " + shape[1];
            for (double ratio : new double[] {1, 10, 100}) {
                Problem problem = problem(m, 20, 1 / ratio, 0);
                Constants measured = new Constants(converged(problem, Options.defaults().withTolerance(1e-13)));
                Solution run = converged(problem, options(Method.GREEDY, Batch.of(shape[1])).withListener(measured));
                double stepBound = 2 + batches * 5 * measured.m2() / TOLERANCE * (2 + measured.m2() * run.eta());
                double logGap = -(2 * ratio + 3 * measured.m1()) - Math.log(m * batches - 1);
                steps.add(name, ratio, (double) run.iterations());
                steps.add(name + ": (4.2)", ratio, stepBound);
                rates.add(name, ratio, -measured.logGap());
                rates.add(name + ": (4.1)", ratio, -logGap);
                row("%.3g", m, shape[1], ratio, measured.m1(), measured.m2(), (double) run.iterations(), stepBound,
                        run.iterationBound().orElse(Double.NaN), measured.logGap(), logGap,
                        run.guarantee().rates().stream().mapToDouble(Guarantee.Rate::logGap).max().orElse(Double.NaN));
            }
        }
        return steps.draw("Steps, and their bound").beside(rates.draw("The slowest step's rate, and its bound"));
    }

    private static void header(String columns) {
        System.out.println("\n| " + columns + " |\n" + "| --- ".repeat(columns.split("\\|", -1).length) + "|");
    }

    private static void row(String format, double... values) {
        System.out.println(Arrays.stream(values).mapToObj(value -> Double.isNaN(value) ? "none known"
                : String.format(Locale.ROOT, Math.abs(value) < 1e6
                        && (value == Math.rint(value) || Math.abs(value) > 99)
                        ? "%.0f" : format, value)).collect(Collectors.joining(" | ", "| ", " |")));
    }

    private static void write(Picture picture, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            picture.writePng(out);
        }
    }
}
