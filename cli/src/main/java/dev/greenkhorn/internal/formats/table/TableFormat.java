package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Reading;
import java.io.IOException;
import java.util.function.Consumer;

/** Text tables, such as CSV. They have no magic bytes, so any text is taken for one, and this format is tried last. */
public final class TableFormat implements FileFormat {
    private final TableOptions options;
    private final Consumer<String> warnings;

    /** A format that tells {@code warnings} of readings that are likely but not certain. */
    public TableFormat(TableOptions options, Consumer<String> warnings) {
        this.options = options;
        this.warnings = warnings;
    }

    @Override
    public String name() {
        return "a text table";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return TextDecoder.isText(file.name(), file.stream());
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return columns(file, true).points(axes);
    }

    @Override
    public Reading<Measure> rows(InputFile file) throws IOException {
        return columns(file, false).points(new AxisOrder(false));
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        return columns(file, true).weights();
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        return columns(file, true).costs();
    }

    /** With {@code sharedFlags}, the column flags that name no file apply to this one too. */
    private ColumnRoles columns(InputFile file, boolean sharedFlags) throws IOException {
        TableOptions.Layout layout = options.of(file.path(), sharedFlags);
        Table table = Table.read(file.name(), file.stream(), file.channel().isEmpty(), layout, warnings);
        return new ColumnRoles(table, layout, warnings);
    }
}
