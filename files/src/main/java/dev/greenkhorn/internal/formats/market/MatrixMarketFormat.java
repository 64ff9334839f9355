package dev.greenkhorn.internal.formats.market;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Reading;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** NIST's Matrix Market format. An {@code array} is dense, and a {@code coordinate} file is a sparse cost. */
public final class MatrixMarketFormat implements FileFormat {
    /** A banner may follow a byte-order mark and some empty lines. */
    private static final Pattern BANNER = Pattern.compile("(?i)(\357\273\277)?\\s*%%?MatrixMarket");
    private static final int PEEKED = 64;

    private final GridOptions grids;

    public MatrixMarketFormat(GridOptions grids) {
        this.grids = grids;
    }

    @Override
    public String name() {
        return "Matrix Market";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return BANNER.matcher(new String(file.peek(PEEKED), StandardCharsets.ISO_8859_1)).lookingAt();
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return new MarketMatrix(file).dense().asMarginal(file.name(), grids);
    }

    @Override
    public Reading<Measure> rows(InputFile file) throws IOException {
        return new MarketMatrix(file).dense().asPoints(file.name());
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        return new MarketMatrix(file).dense().asWeights(file.name());
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        MarketMatrix matrix = new MarketMatrix(file);
        String note = "; Matrix Market, " + matrix.symmetry();
        return matrix.isSparse() ? Reading.ofSparse(matrix.sparse(), note)
                : matrix.dense().asCosts(file.name()).withNote(note);
    }
}
