package dev.greenkhorn.cli;

import dev.greenkhorn.internal.formats.OutputFolder;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The CSV files that hold a row for each point. */
final class Sheets {
    private Sheets() {}

    /** Names such as x1, x2, x3. */
    static String names(String stem, int count) {
        return IntStream.rangeClosed(1, count).mapToObj(d -> stem + d).collect(Collectors.joining(","));
    }

    static String cells(double[] values) {
        return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(","));
    }

    static void stage(OutputFolder files, String name, String header, int rows, IntFunction<String> row) {
        files.stage(name, out -> {
            out.write(header + "\n");
            for (int i = 0; i < rows; i++) {
                out.write(row.apply(i) + "\n");
            }
        });
    }

    /** A value for each point of each marginal. */
    static void stageByMarginal(OutputFolder files, String name, String column, int count, IntFunction<double[]> of) {
        files.stage(name, out -> {
            out.write("marginal,index," + column + "\n");
            for (int k = 0; k < count; k++) {
                double[] values = of.apply(k);
                for (int j = 0; j < values.length; j++) {
                    out.write((k + 1) + "," + j + "," + values[j] + "\n");
                }
            }
        });
    }

    /** The gradient of marginal k, in its weights and in its coordinates; either may be absent. */
    static void stageGradient(OutputFolder files, int k, double[] weights, double[][] points) {
        String header = "index" + (weights.length > 0 ? ",d_weight" : "")
                + (points.length > 0 ? "," + names("d_x", points[0].length) : "");
        stage(files, "gradient_" + (k + 1) + ".csv", header, Math.max(weights.length, points.length),
                j -> j + (weights.length > 0 ? "," + weights[j] : "")
                        + (points.length > 0 ? "," + cells(points[j]) : ""));
    }
}
