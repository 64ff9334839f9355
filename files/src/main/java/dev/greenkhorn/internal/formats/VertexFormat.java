package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import java.io.IOException;

/** A format for meshes or scans, which are read as their vertices. */
public abstract class VertexFormat implements FileFormat {
    /** Reads the whole file. */
    protected abstract Vertices vertices(InputFile file) throws IOException;

    @Override
    public final Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return vertices(file).points(axes);
    }

    @Override
    public final Reading<Measure> weights(InputFile file) throws IOException {
        return vertices(file).weights();
    }

    @Override
    public final Reading<CostTensor> costs(InputFile file) {
        throw new FileException(file.name(), "this " + name() + " file holds points, not costs");
    }
}
