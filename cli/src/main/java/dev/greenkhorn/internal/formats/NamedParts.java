package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.numpy.Npz;
import dev.greenkhorn.internal.formats.ply.Ply;
import dev.greenkhorn.internal.formats.ply.PlyHeader;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** A file of several named parts, of which a role takes some. */
public interface NamedParts extends Closeable {
    /**
     * Takes what one role needs.
     *
     * @param <T> the kind of value
     */
    interface Role<T> {
        Inputs.Read<T> take(NamedParts bundle, Inputs.ArrayReader<T> fromArray) throws IOException;
    }

    static boolean isBundle(Path path, BufferedInputStream in) throws IOException {
        boolean archive = Npz.isArchive(in);
        if (!archive && !Npz.fileOf(path).equals(path)) {
            throw new FileException(path.toString(), "the file is not an NPZ archive, so it has no named arrays");
        }
        return archive || PlyHeader.isPly(in);
    }

    /** Reads a stream that {@link #isBundle}. If it is {@code plain}, the file at its path holds the same bytes. */
    static <T> Inputs.Read<T> read(Path path, BufferedInputStream in, boolean plain, Role<T> role,
            Inputs.ArrayReader<T> fromArray) throws IOException {
        try (NamedParts bundle = Npz.isArchive(in) ? Npz.open(path, plain ? Optional.empty() : Optional.of(in))
                : Ply.read(path.toString(), in, DecompressionLimit.packed(path, plain))) {
            return role.take(bundle, fromArray);
        }
    }

    Inputs.Read<Measure> points(Inputs.ArrayReader<Measure> fromArray, AxisOrder axes) throws IOException;

    Inputs.Read<Measure> weights(Inputs.ArrayReader<Measure> fromArray) throws IOException;

    Inputs.Read<CostTensor> costs(Inputs.ArrayReader<CostTensor> fromArray) throws IOException;
}
