package dev.greenkhorn.spark;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.spark.Advice;
import dev.greenkhorn.internal.spark.Sessions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.NumericType;

/**
 * Solves on a caller's Spark session, which is left running. The executors need Greenkhorn's jars, as they need the
 * caller's own.
 *
 * <pre>{@code
 * Solution s = GreenkhornSpark.solve(spark, Problem.of(GreenkhornSpark.uniform(a, "x", "y"),
 *         GreenkhornSpark.weighted(b, "mass", "x", "y")), Options.defaults());
 * }</pre>
 */
public final class GreenkhornSpark {
    private GreenkhornSpark() {}

    /**
     * Solves as {@link Greenkhorn#solve(Problem, Options)} does, with each pass spread over the executors.
     *
     * @param session the session to run on
     * @param problem the problem to solve
     * @param options how to solve it, apart from the device
     * @return the solution, converged or not
     * @throws InvalidProblemException if the problem cannot be solved as given
     * @throws DeviceUnavailableException if the session has been stopped or is one of Spark Connect, if Spark fails, or
     *     if the solve is cancelled or runs out of time while there is no executor
     */
    public static Solution solve(SparkSession session, Problem problem, Options options) {
        return Greenkhorn.solve(problem, on(session, options));
    }

    /**
     * Makes options under which any call of {@link Greenkhorn} runs on a session.
     *
     * @param session the session to run on
     * @param options how to solve it, apart from the device
     * @return the options with Spark as their device
     * @throws DeviceUnavailableException if the session has been stopped, or is one of Spark Connect
     */
    public static Options on(SparkSession session, Options options) {
        try {
            Sessions.use(session.sparkContext());
        } catch (UnsupportedOperationException | NoSuchMethodError e) {
            // A Connect session throws the first under Spark 4, and lacks the method under Spark 3.5.
            throw new DeviceUnavailableException(Advice.CONNECT, e);
        }
        return options.withDevice(Device.of("spark"));
    }

    /**
     * Collects points of equal weight to the driver. They keep the dataset's order.
     *
     * @param points a dataset with one point in each row
     * @param coordinates the numeric columns that hold the coordinates
     * @return the measure
     * @throws InvalidProblemException if there is no row or no column, a column is not numeric, or a value is missing
     *     or not finite
     */
    public static Measure uniform(Dataset<?> points, String... coordinates) {
        return Measure.uniform(numbers(points, List.of(coordinates)));
    }

    /**
     * Collects points with their weights to the driver. They keep the dataset's order.
     *
     * @param points a dataset with one point in each row
     * @param weight the numeric column that holds the weights
     * @param coordinates the numeric columns that hold the coordinates
     * @return the measure
     * @throws InvalidProblemException as {@link #uniform} does, or if {@link Measure#of} refuses the weights
     */
    public static Measure weighted(Dataset<?> points, String weight, String... coordinates) {
        double[][] rows = numbers(points, Stream.concat(Stream.of(weight), Stream.of(coordinates)).toList());
        return Measure.of(Arrays.stream(rows).map(row -> Arrays.copyOfRange(row, 1, row.length))
                .toArray(double[][]::new),
                Arrays.stream(rows).mapToDouble(row -> row[0]).toArray());
    }

    private static double[][] numbers(Dataset<?> points, List<String> columns) {
        if (columns.isEmpty()) {
            throw new InvalidProblemException("name the columns that hold the coordinates");
        }
        for (String column : columns) {
            if (!List.of(points.columns()).contains(column)
                    || !(points.schema().apply(column).dataType() instanceof NumericType)) {
                throw new InvalidProblemException("the dataset has no numeric column '" + column + "': it has "
                        + points.schema().simpleString());
            }
        }
        List<Row> rows = points.selectExpr(
                columns.stream().map(name -> "cast(`" + name.replace("`", "``") + "` as double)")
                        .toArray(String[]::new))
                .collectAsList();
        double[][] numbers = new double[rows.size()][columns.size()];
        for (int i = 0; i < numbers.length; i++) {
            for (int c = 0; c < columns.size(); c++) {
                if (rows.get(i).isNullAt(c)) {
                    throw new InvalidProblemException("row " + (i + 1) + " has no value in '" + columns.get(c) + "'");
                }
                numbers[i][c] = rows.get(i).getDouble(c);
            }
        }
        return numbers;
    }
}
