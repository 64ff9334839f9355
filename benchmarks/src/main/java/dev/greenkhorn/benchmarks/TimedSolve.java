package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Batch;
import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** Our warm side of {@code benchmarks/run peers}. It prints the median time of a solve, with its result, as JSON. */
public final class TimedSolve {
    private TimedSolve() {}

    /** Takes a task, η, the seconds to spend on warming up and again on timing, and a CSV file for each marginal. */
    public static void main(String[] args) throws IOException {
        Options options = options(args[0]);
        double eta = Double.parseDouble(args[1]);
        double budget = Double.parseDouble(args[2]);
        List<double[][]> clouds = new ArrayList<>();
        for (int i = 3; i < args.length; i++) {
            clouds.add(read(Path.of(args[i])));
        }
        Supplier<Solution> solve = () ->
                Greenkhorn.solve(Problem.of(clouds.stream().map(Measure::uniform).toList()).withEta(eta), options);

        Timing<Solution> timing = Timing.warm(solve, budget);
        Solution solution = timing.result();
        System.out.printf(Locale.ROOT,
                "{\"method\": \"%s\", \"seconds\": %s, \"steps\": %d, \"passes\": %s, \"error\": %s, \"cost\": %s}%n",
                args[0], timing.seconds(), solution.iterations(), solution.passes(), solution.marginalError(),
                solution.transportCost());
    }

    private static Options options(String task) {
        Options cpu = Options.defaults().withDevice(Device.CPU);
        return switch (task) {
            case "auto" -> cpu;
            case "greenkhorn" -> cpu.withMethod(Method.GREEDY).withBatch(Batch.of(1));
            default -> throw new IllegalArgumentException("no task is named " + task);
        };
    }

    static double[][] read(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
                .toArray(double[][]::new);
    }
}
