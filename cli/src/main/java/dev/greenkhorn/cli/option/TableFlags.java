package dev.greenkhorn.cli.option;

import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.formats.table.TableOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flags that settle how a text table is read. */
final class TableFlags {
    @Option(names = "--columns", paramLabel = "LIST", order = 7, description = "The columns of coordinates or costs, "
            + "as x,y or 2-4. This and the next six are for every table, or as FILE=VALUE for one.")
    List<String> columns = new ArrayList<>();

    @Option(names = "--weight-column", paramLabel = "COLUMN", order = 7,
            description = "The column of weights, by name or counted from 1; or none.")
    List<String> weight = new ArrayList<>();

    @Option(names = "--label-columns", paramLabel = "LIST", order = 7,
            description = "Columns that name the rows, and are carried into the output.")
    List<String> labels = new ArrayList<>();

    @Option(names = "--split-by", paramLabel = "COLUMN", order = 7, description = "Make a marginal for each value of "
            + "this column of a table, or of AnnData's obs, in ascending order. The default graph is then the chain.")
    List<String> split = new ArrayList<>();

    @Option(names = "--delimiter", paramLabel = "NAME", order = 7,
            description = "comma, semicolon, tab, bar or space.")
    List<String> delimiter = new ArrayList<>();

    @Option(names = "--decimal", paramLabel = "MARK", order = 7,
            description = "point or comma. The other may then group thousands.")
    List<String> decimal = new ArrayList<>();

    @Option(names = "--encoding", paramLabel = "NAME", order = 7, description = "A code page, such as windows-1251.")
    List<String> encoding = new ArrayList<>();

    @Option(names = "--header", paramLabel = "FILE", arity = "0..1", preprocessor = Attached.class, order = 8,
            description = "The first row names the columns, though it holds numbers.")
    List<String> headed = new ArrayList<>();

    @Option(names = "--no-header", paramLabel = "FILE", arity = "0..1", preprocessor = Attached.class, order = 8,
            description = "The first row of numbers is data.")
    List<String> bare = new ArrayList<>();

    /** Takes a value only after an equals sign, so that the flag does not swallow a point file. */
    static final class Attached implements IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // The Stack is picocli's.
        public boolean preprocess(Stack<String> args, CommandSpec command, ArgSpec flag, Map<String, Object> info) {
            if (" ".equals(info.get("separator"))) {
                args.push("");
            }
            return false;
        }
    }

    TableOptions options() {
        TableOptions options = new TableOptions();
        columns.forEach(value -> options.with(Setting.COLUMNS, value));
        weight.forEach(value -> options.with(Setting.WEIGHT_COLUMN, value));
        labels.forEach(value -> options.with(Setting.LABEL_COLUMNS, value));
        split.forEach(value -> options.with(Setting.SPLIT_BY, value));
        delimiter.forEach(value -> options.with(Setting.DELIMITER, value));
        decimal.forEach(value -> options.with(Setting.DECIMAL, value));
        encoding.forEach(value -> options.with(Setting.ENCODING, value));
        headed.forEach(file -> options.with(Setting.HEADER, file.isEmpty() ? "yes" : file + "=yes"));
        bare.forEach(file -> options.with(Setting.HEADER, file.isEmpty() ? "no" : file + "=no"));
        return options;
    }
}
