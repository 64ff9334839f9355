package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;
import java.util.List;

/** Text tables, such as CSV. They have no magic bytes, so any text is taken for one, and this format is tried last. */
public final class TableFormat implements FileFormat {
    /** Beside an array, a table of up to this many columns is a list of points even under the flag for grids. */
    private static final int MOST_AXES = 3;

    private final TableOptions options;
    private final GridOptions grids;
    private final Warnings warnings;

    /** A format that tells {@code warnings} of readings that are likely but not certain. */
    public TableFormat(TableOptions options, GridOptions grids, Warnings warnings) {
        this.grids = grids;
        this.options = options;
        this.warnings = warnings;
    }

    @Override
    public String name() {
        return "a text table";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        WordVectors.refuseBinary(file);
        return TextDecoder.isText(file.name(), file.stream());
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        if (!grids.arrays()) {
            return columns(file, Purpose.POINTS, true).points(axes);
        }
        ColumnRoles columns = columns(file, Purpose.MATRIX, true);
        if (columns.listsPoints()) {
            return columns.points(axes);
        } else if (options.isBesideArray() && columns.width() <= MOST_AXES) {
            warnings.accept(file.name() + ": beside an array, so narrow a table is read as points; if it is a grid,"
                    + " save both files in one format");
            return columns.points(axes);
        }
        return columns.grid(grids);
    }

    @Override
    public Reading<Measure> rows(InputFile file) throws IOException {
        return columns(file, Purpose.POINTS, false).points(new AxisOrder(false));
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        return columns(file, Purpose.WEIGHTS, true).weights();
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        return columns(file, Purpose.MATRIX, true).costs(List.of());
    }

    @Override
    public Reading<CostTensor> histograms(InputFile file, List<String> bins) throws IOException {
        return columns(file, Purpose.HISTOGRAMS, true).costs(bins);
    }

    /** With {@code sharedFlags}, the column flags that name no file apply to this one too. */
    private ColumnRoles columns(InputFile file, Purpose purpose, boolean sharedFlags) throws IOException {
        TableOptions.Layout layout = options.of(file.path(), sharedFlags);
        Table table = Table.read(file.name(), file.stream(), file.channel().isEmpty(), layout, purpose, warnings);
        return new ColumnRoles(table, layout, warnings);
    }
}
