package dev.greenkhorn.files;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.table.TableOptions;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Reads measures, weights, costs and arrays from files of any supported format, which it recognises by their content.
 * A path such as {@code data.npz:cost} names one array of an archive. Immutable.
 *
 * <p>The options for tables take the values of the command line's flags. Each is for every text table of a call, or,
 * written as {@code FILE=VALUE}, for that file alone. A call refuses an option that applies to none of its files, with
 * an {@link InvalidProblemException}. It throws a {@link FileException} for a file that is missing, damaged or
 * ambiguous.
 */
public final class InputReader {
    private enum Mode { GRIDS, STACKS, INVERTED, TOTALS, GEOGRAPHIC }

    private final Consumer<? super Message> warnings;
    private final List<Map.Entry<Setting, String>> tables;
    private final Set<Mode> modes;
    private final List<Path> weightFiles;

    private InputReader(Consumer<? super Message> warnings, List<Map.Entry<Setting, String>> tables, Set<Mode> modes,
            List<Path> weightFiles) {
        this.warnings = warnings;
        this.tables = tables;
        this.modes = modes;
        this.weightFiles = weightFiles;
    }

    /**
     * Makes a reader with no options.
     *
     * @param warnings told of each guess that could change the numbers, such as a column that may be row numbers
     * @return the reader
     */
    public static InputReader warningTo(Consumer<? super Message> warnings) {
        return new InputReader(warnings, List.of(), Set.of(), List.of());
    }

    /**
     * Chooses the columns of coordinates or costs.
     *
     * @param list names, positions counted from 1, or ranges, as in {@code x,y} or {@code 2-4}
     * @return a reader with that option
     */
    public InputReader withColumns(String list) {
        return withTable(Setting.COLUMNS, list);
    }

    /**
     * Chooses the column of weights.
     *
     * @param column its name or position, a name in AnnData's obs, or {@code none} for uniform weights
     * @return a reader with that option
     */
    public InputReader withWeightColumn(String column) {
        return withTable(Setting.WEIGHT_COLUMN, column);
    }

    /**
     * Chooses the columns that name the rows.
     *
     * @param list as for {@link #withColumns}
     * @return a reader with that option
     */
    public InputReader withLabelColumns(String list) {
        return withTable(Setting.LABEL_COLUMNS, list);
    }

    /**
     * Makes {@link #measures} give a measure for each value of a column, such as the day, in ascending order. Numbers
     * go by size, AnnData's ordered categories in their own order, and other text alphabetically, but with day2 before
     * day10. Each measure's {@link Input#labels} are the rows' names, or else their numbers in the file, and last the
     * value. If the weights' totals differ, each is scaled to 1 with a warning, unless {@link #keepingTotals} is set.
     * To join each measure only to the next, give the problem {@link dev.greenkhorn.cost.Graph#chain}.
     *
     * @param column a name or position in a table, a name in AnnData's obs, or a position in an array
     * @return a reader with that option
     */
    public InputReader withSplitBy(String column) {
        return withTable(Setting.SPLIT_BY, column);
    }

    /**
     * Says what separates the cells.
     *
     * @param name comma, semicolon, tab, bar or space
     * @return a reader with that option
     */
    public InputReader withDelimiter(String name) {
        return withTable(Setting.DELIMITER, name);
    }

    /**
     * Names the decimal mark. The other mark may then group thousands.
     *
     * @param mark point or comma
     * @return a reader with that option
     */
    public InputReader withDecimal(String mark) {
        return withTable(Setting.DECIMAL, mark);
    }

    /**
     * Names the code page.
     *
     * @param name a name such as windows-1251
     * @return a reader with that option
     */
    public InputReader withEncoding(String name) {
        return withTable(Setting.ENCODING, name);
    }

    /**
     * Reads a first row of numbers as the names of the columns.
     *
     * @param files the tables, or none for every table
     * @return a reader with that option
     */
    public InputReader withHeader(Path... files) {
        return withTable(Setting.HEADER, files.length == 0 ? new String[] {"yes"}
                : Arrays.stream(files).map(file -> file + "=yes").toArray(String[]::new));
    }

    /**
     * Reads a first row of numbers as data.
     *
     * @param files the tables, or none for every table
     * @return a reader with that option
     */
    public InputReader withoutHeader(Path... files) {
        return withTable(Setting.HEADER, files.length == 0 ? new String[] {"no"}
                : Arrays.stream(files).map(file -> file + "=no").toArray(String[]::new));
    }

    /**
     * Takes the weights from files of their own. Weights with labels are matched to the points by them.
     *
     * @param files one for each point file, or for each axis of the cost in {@link #problem}, in the same order
     * @return a reader with that option
     */
    public InputReader withWeights(Path... files) {
        return new InputReader(warnings, tables, modes, List.of(files));
    }

    /**
     * {@return a reader that takes a matrix, or an array of one or two axes, as weights on a grid, and not
     * as points}
     */
    public InputReader asGrids() {
        return with(Mode.GRIDS);
    }

    /** {@return a reader that takes an array of the shape (k, n, d) as k clouds of n points, and not as a volume} */
    public InputReader asStacks() {
        return with(Mode.STACKS);
    }

    /** {@return a reader for which an image's dark pixels carry the mass} */
    public InputReader inverted() {
        return with(Mode.INVERTED);
    }

    /**
     * {@return a reader that scales neither a grid nor the parts of a split file to total 1, as unbalanced and partial
     * problems need}
     */
    public InputReader keepingTotals() {
        return with(Mode.TOTALS);
    }

    /** {@return a reader that puts a column of latitudes before one of longitudes, as the haversine cost needs} */
    public InputReader latitudeFirst() {
        return with(Mode.GEOGRAPHIC);
    }

    /**
     * Reads one marginal. For several files of one problem use {@link #measures}, which matches their columns.
     *
     * @param file points with or without weights, a mesh, an image or a volume
     * @return the measure
     */
    public Input<Measure> measure(Path file) {
        Input<List<Measure>> all = measures(file);
        return new Input<>(Inputs.single(file, all.value()), all.readings(), all.shape(), all::labelColumns);
    }

    /**
     * Reads the marginals of a problem. Coordinates that have the same names in several files are matched by name.
     *
     * @param files a file for each marginal, or for each stack of them
     * @return the measures
     */
    public Input<List<Measure>> measures(Path... files) {
        Inputs inputs = inputs();
        List<Measure> measures = inputs.marginals(List.of(files), weightFiles, modes.contains(Mode.GEOGRAPHIC));
        return finish(inputs, List.copyOf(measures), sizes(measures), inputs::labels);
    }

    /**
     * Reads weights without points.
     *
     * @param file one row, one column, or a table with a column of weights
     * @return the measure
     */
    public Input<Measure> weights(Path file) {
        Inputs inputs = inputsWithoutWeights();
        Measure weights = inputs.weights(file);
        return finish(inputs, weights, new int[] {weights.size()}, marginal -> inputs.labels(file));
    }

    /**
     * Reads a cost, dense or sparse. A large NPY file is mapped, and must not change while the cost is in use.
     *
     * @param file a matrix, a tensor, or a list of the allowed pairs
     * @return the cost
     */
    public Input<CostTensor> cost(Path file) {
        Inputs inputs = inputsWithoutWeights();
        CostTensor cost = inputs.costs(file);
        return finish(inputs, cost, cost.shape(), inputs::labels);
    }

    /**
     * Reads a table that is a term of a cost. Its rows and columns are taken in the order of the file.
     *
     * @param file as for {@link #cost}, or one row or column
     * @param marginals the marginal of each axis, counted from 0
     * @return the factor
     */
    public Input<Factor> factor(Path file, int... marginals) {
        Inputs inputs = inputsWithoutWeights();
        Factor factor = inputs.factor(file, marginals);
        return finish(inputs, factor, factor.shape().orElseThrow(), axis -> inputs.labels(marginals[axis]));
    }

    /**
     * Reads a cost together with the files of {@link #withWeights}. Without those, the weights are uniform.
     *
     * @param costFile as for {@link #cost}
     * @return the problem
     */
    public Input<Problem> problem(Path costFile) {
        Inputs inputs = inputs();
        Problem problem = inputs.problem(costFile, weightFiles);
        return finish(inputs, problem, sizes(problem.marginals()), inputs::labels);
    }

    /**
     * Reads plain finite numbers. For more than two axes, or infinite entries, use {@link #cost}.
     *
     * @param file a table, or an array of one or two axes
     * @return its rows; an array of one axis gives rows of one number
     */
    public Input<double[][]> array(Path file) {
        Inputs inputs = inputsWithoutWeights();
        double[][] rows = inputs.numbers(file);
        return finish(inputs, rows, new int[] {rows.length}, marginal -> inputs.labels(file));
    }

    private InputReader withTable(Setting setting, String... values) {
        return new InputReader(warnings, Stream.concat(tables.stream(),
                Arrays.stream(values).map(value -> Map.entry(setting, value))).toList(), modes, weightFiles);
    }

    private InputReader with(Mode mode) {
        return new InputReader(warnings, tables, EnumSet.of(mode, modes.toArray(Mode[]::new)), weightFiles);
    }

    private Inputs inputs() {
        TableOptions options = new TableOptions();
        tables.forEach(given -> options.with(given.getKey(), given.getValue()));
        return new Inputs(warnings::accept, new GridOptions(modes.contains(Mode.GRIDS), modes.contains(Mode.INVERTED),
                modes.contains(Mode.TOTALS), modes.contains(Mode.STACKS)).checked(!weightFiles.isEmpty()), options);
    }

    private Inputs inputsWithoutWeights() {
        if (!weightFiles.isEmpty()) {
            throw new InvalidProblemException(Setting.WEIGHTS, Setting.WEIGHTS, " is for measures and problems only");
        }
        return inputs();
    }

    private static <T> Input<T> finish(Inputs inputs, T value, int[] shape, IntFunction<List<Labels>> labels) {
        inputs.refuseUnusedGridOptions();
        inputs.finish();
        return new Input<>(value, inputs.readings(), shape, labels);
    }

    private static int[] sizes(List<Measure> measures) {
        return measures.stream().mapToInt(Measure::size).toArray();
    }
}
