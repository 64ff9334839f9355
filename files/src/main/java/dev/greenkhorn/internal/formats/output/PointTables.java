package dev.greenkhorn.internal.formats.output;

import dev.greenkhorn.internal.formats.Labels;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The CSV files that hold a row for each point. */
public final class PointTables {
    private PointTables() {}

    /** Names such as x1, x2, x3. */
    public static String names(String stem, int count) {
        return IntStream.rangeClosed(1, count).mapToObj(d -> stem + d).collect(Collectors.joining(","));
    }

    public static String cells(double[] values) {
        return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(","));
    }

    public static void stage(OutputFolder files, String name, String header, int rows, IntFunction<String> row) {
        files.stage(name, out -> {
            out.write(header + "\n");
            for (int i = 0; i < rows; i++) {
                out.write(row.apply(i) + "\n");
            }
        });
    }

    /** A row for each point, with its labels at the end. */
    public static void stage(OutputFolder files, String name, String header, int rows, IntFunction<String> row,
            List<Labels> labels) {
        LabelCells cells = new LabelCells("label", labels);
        stage(files, name, header + cells.header(), rows, i -> row.apply(i) + cells.of(i));
    }

    /** Rows that start with a point of each marginal, and end with the labels of those. */
    public static void stageTuples(OutputFolder files, String name, String more, int rows, IntFunction<int[]> tuples,
            IntFunction<String> rest, List<List<Labels>> labels) {
        List<LabelCells> cells = LabelCells.numbered(labels);
        String header = names("index_", labels.size()) + more
                + cells.stream().map(LabelCells::header).collect(Collectors.joining());
        stage(files, name, header, rows, i -> {
            int[] tuple = tuples.apply(i);
            StringBuilder row = new StringBuilder();
            for (int index : tuple) {
                row.append(row.isEmpty() ? "" : ",").append(index);
            }
            row.append(rest.apply(i));
            for (int k = 0; k < tuple.length; k++) {
                row.append(cells.get(k).of(tuple[k]));
            }
            return row.toString();
        });
    }

    /** A value for each point of each marginal. Label columns of the same name are shared. */
    static void stageByMarginal(OutputFolder files, String name, String column, List<List<Labels>> labels,
            IntFunction<double[]> of) {
        List<LabelCells> cells = labels.stream().map(own -> new LabelCells("label", own)).toList();
        List<String> names = cells.stream().flatMap(own -> own.names().stream()).distinct().toList();
        files.stage(name, out -> {
            out.write("marginal,index," + column + (names.isEmpty() ? "" : ",") + String.join(",", names) + "\n");
            for (int k = 0; k < labels.size(); k++) {
                double[] values = of.apply(k);
                for (int j = 0; j < values.length; j++) {
                    out.write((k + 1) + "," + j + "," + values[j] + cells.get(k).of(j, names) + "\n");
                }
            }
        });
    }

    /** A barycenter as coordinates and then the weight, which can be read as a point file. */
    public static void stageBarycenter(OutputFolder files, double[][] points, double[] weights, List<Labels> labels) {
        boolean bins = points[0].length == 0;
        stage(files, "barycenter.csv", (bins ? "index" : names("x", points[0].length)) + ",weight", points.length,
                j -> (bins ? Integer.toString(j) : cells(points[j])) + "," + weights[j], labels);
    }

    /** The gradient of marginal k, in its weights and in its coordinates; either may be absent. */
    public static void stageGradient(OutputFolder files, int k, Supplier<double[]> inWeights,
            Supplier<double[][]> inPoints, List<Labels> labels, Extras extras) {
        record Gradient(double[] weights, double[][] points) {}

        String name = "gradient_" + (k + 1) + ".csv";
        extras.find(name, () -> new Gradient(inWeights.get(), inPoints.get()))
                .ifPresent(found -> stageGradient(files, name, found.weights(), found.points(), labels));
    }

    private static void stageGradient(OutputFolder files, String name, double[] weights, double[][] points,
            List<Labels> labels) {
        String header = "index" + (weights.length > 0 ? ",d_weight" : "")
                + (points.length > 0 ? "," + names("d_x", points[0].length) : "");
        stage(files, name, header, Math.max(weights.length, points.length),
                j -> j + (weights.length > 0 ? "," + weights[j] : "")
                        + (points.length > 0 ? "," + cells(points[j]) : ""), labels);
    }
}
