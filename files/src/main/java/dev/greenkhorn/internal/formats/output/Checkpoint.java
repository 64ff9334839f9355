package dev.greenkhorn.internal.formats.output;

import dev.greenkhorn.GromovState;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.files.FileException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * The state of a solve, which is the same on every device. docs/checkpoints.md has the layout.
 *
 * @param fingerprint the problem's {@link Fingerprint}
 * @param iterations the steps so far
 * @param potentials the potentials after those steps
 * @param outer for Gromov-Wasserstein, the rest of the outer loop's state
 */
public record Checkpoint(String fingerprint, long iterations, Potentials potentials, Optional<double[]> outer) {
    private static final byte[] MAGIC = "GREENKHORN CHECKPOINT\n".getBytes(StandardCharsets.US_ASCII);
    private static final int PLAIN_FORMAT = 1;
    private static final int GROMOV_FORMAT = 2;
    private static final int FINGERPRINT_BYTES = 32;

    /** That of an ordinary solve. */
    public Checkpoint(String fingerprint, long iterations, Potentials potentials) {
        this(fingerprint, iterations, potentials, Optional.empty());
    }

    /** That of a Gromov-Wasserstein solve. */
    public static Checkpoint of(String fingerprint, GromovState state) {
        return new Checkpoint(fingerprint, state.iterations(), state.potentials(), Optional.of(state.values()));
    }

    /** The state, if it is that of a Gromov-Wasserstein solve. */
    public Optional<GromovState> gromovState() {
        return outer.map(values -> GromovState.of(values, potentials, iterations));
    }

    /** Whether a file starts as a checkpoint does. */
    public static boolean isOne(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.equals(in.readNBytes(MAGIC.length), MAGIC);
        } catch (IOException e) {
            throw new FileException(file.toString(), "cannot be read", e);
        }
    }

    /** Reads a checkpoint. A file that is refused is left as it is. */
    public static Checkpoint read(Path file) {
        if (!Files.isRegularFile(file) || !isOne(file)) {
            throw new FileException(file.toString(), "it is not a checkpoint, or is damaged; name another file");
        }
        CRC32 sum = new CRC32();
        try (DataInputStream in = new DataInputStream(
                new CheckedInputStream(new BufferedInputStream(Files.newInputStream(file)), sum))) {
            in.skipNBytes(MAGIC.length);
            int version = in.readInt();
            if (version != PLAIN_FORMAT && version != GROMOV_FORMAT) {
                throw new FileException(file.toString(), "the checkpoint has format " + version + ", and this release"
                        + " reads up to format " + GROMOV_FORMAT + "; it is damaged, or needs a newer Greenkhorn");
            }
            String fingerprint = HexFormat.of().formatHex(in.readNBytes(FINGERPRINT_BYTES));
            long iterations = in.readLong();
            double eta = in.readDouble();
            List<double[]> values = new ArrayList<>();
            long room = Files.size(file) / Double.BYTES;
            for (int k = in.readInt(); k > 0; k--) {
                double[] marginal = readArray(in, 1, room, file);
                room -= marginal.length;
                values.add(marginal);
            }
            Optional<double[]> outer =
                    version == GROMOV_FORMAT ? Optional.of(readArray(in, 0, room, file)) : Optional.empty();
            int expected = (int) sum.getValue();
            if (in.readInt() != expected || in.read() >= 0 || iterations < 0) {
                throw damaged(file);
            }
            return new Checkpoint(fingerprint, iterations, Potentials.of(eta, values.toArray(double[][]::new)),
                    outer);
        } catch (EOFException | InvalidProblemException e) {
            throw damaged(file);
        } catch (IOException e) {
            throw new FileException(file.toString(), "cannot be read", e);
        }
    }

    private static double[] readArray(DataInputStream in, int least, long most, Path file) throws IOException {
        int size = in.readInt();
        if (size < least || size > most) {
            throw damaged(file);
        }
        double[] values = new double[size];
        for (int j = 0; j < size; j++) {
            values[j] = in.readDouble();
        }
        return values;
    }

    /** Replaces the file by one rename, so that a crash or a full disk leaves the earlier checkpoint whole. */
    public void write(Path file) {
        Path target;
        try {
            target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
        } catch (IOException e) {
            throw new FileException(file.toString(), "cannot be written", e);
        }
        try (OutputFolder folder = OutputFolder.open(Objects.requireNonNull(target.getParent()))) {
            folder.stageBytes(String.valueOf(target.getFileName()), this::writeTo);
            folder.commit();
        }
    }

    void writeTo(OutputStream bytes) throws IOException {
        CRC32 sum = new CRC32();
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(bytes, sum)));
        out.write(MAGIC);
        out.writeInt(outer.isPresent() ? GROMOV_FORMAT : PLAIN_FORMAT);
        out.write(HexFormat.of().parseHex(fingerprint));
        out.writeLong(iterations);
        // The format has one η, so the potentials are written in units of the one that the solve resumes at.
        double scale = potentials.eta() == 0 ? 1 : potentials.eta() / potentials.etaReached();
        out.writeDouble(potentials.eta() == 0 ? 0 : potentials.etaReached());
        out.writeInt(potentials.marginals());
        for (int k = 0; k < potentials.marginals(); k++) {
            writeArray(out, potentials.get(k), scale);
        }
        if (outer.isPresent()) {
            writeArray(out, outer.get(), 1);
        }
        out.flush();
        out.writeInt((int) sum.getValue());
        out.flush();
    }

    private static void writeArray(DataOutputStream out, double[] values, double scale) throws IOException {
        out.writeInt(values.length);
        for (double value : values) {
            out.writeDouble(scale * value);
        }
    }

    private static FileException damaged(Path file) {
        return new FileException(file.toString(), "the checkpoint is damaged; remove it to start again");
    }
}
