package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Barycenter;
import dev.greenkhorn.BarycenterProblem;
import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Graph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** Our side of {@code benchmarks/run structured}. It prints the median time of a solve, with its result, as JSON. */
public final class TimedStructure {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);

    private TimedStructure() {}

    /** Takes {@code barycenter SECONDS ETA FILE}, with a square image a line, or {@code chain SECONDS ETA M N}. */
    public static void main(String[] args) throws IOException {
        double budget = Double.parseDouble(args[1]);
        double eta = Double.parseDouble(args[2]);
        switch (args[0]) {
            case "barycenter" -> barycenter(TimedSolve.read(Path.of(args[3])), eta, budget);
            case "chain" -> chain(Integer.parseInt(args[3]), Integer.parseInt(args[4]), eta, budget);
            default -> throw new IllegalArgumentException("no task is named " + args[0]);
        }
    }

    private static void barycenter(double[][] images, double eta, double budget) throws IOException {
        int side = (int) Math.sqrt(images[0].length);
        Timing<Barycenter> timing = Timing.warm(() -> Greenkhorn.barycenter(BarycenterProblem.of(Arrays.stream(images)
                .map(image -> Measure.grid(new int[] {side, side}, image)).toList()).withEta(eta), CPU), budget);
        print(timing.seconds(), timing.result().passes(), timing.result().marginalError(), timing.result().weights());
    }

    /** Snapshots of a square of points that drifts, so that every link is about as hard as any other. */
    private static void chain(int marginals, int size, double eta, double budget) throws IOException {
        Random random = new Random(0);
        List<Measure> snapshots = IntStream.range(0, marginals).mapToObj(k -> Measure.uniform(IntStream.range(0, size)
                .mapToObj(j -> new double[] {random.nextDouble() + 0.05 * k, random.nextDouble() + Math.sin(0.1 * k)})
                .toArray(double[][]::new))).toList();
        Timing<Solution> timing = Timing.warm(
                () -> Greenkhorn.solve(Problem.of(snapshots).withGraph(Graph.chain()).withEta(eta), CPU), budget);
        print(timing.seconds(), timing.result().passes(), timing.result().marginalError(), new double[0]);
    }

    private static void print(double seconds, double passes, double error, double[] weights) throws IOException {
        System.out.printf(Locale.ROOT,
                "{\"seconds\": %s, \"passes\": %s, \"error\": %s, \"resident\": %d, \"weights\": %s}%n",
                seconds, passes, error, peakResidentBytes(), Arrays.toString(weights));
    }

    /** −1 where the system does not say. */
    private static long peakResidentBytes() throws IOException {
        Path status = Path.of("/proc/self/status");
        return !Files.exists(status) ? -1 : Files.readAllLines(status).stream().filter(row -> row.startsWith("VmHWM"))
                .mapToLong(row -> 1024 * Long.parseLong(row.replaceAll("\\D", ""))).findAny().orElse(-1);
    }
}
