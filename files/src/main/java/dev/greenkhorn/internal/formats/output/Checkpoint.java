package dev.greenkhorn.internal.formats.output;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.files.FileException;
import java.io.BufferedInputStream;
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
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * The state of a solve, which is the same on every device. docs/checkpoints.md has the layout.
 *
 * @param fingerprint the problem's {@link Fingerprint}
 * @param iterations the steps so far
 * @param potentials the potentials after those steps
 */
public record Checkpoint(String fingerprint, long iterations, Potentials potentials) {
    private static final byte[] MAGIC = "GREENKHORN CHECKPOINT\n".getBytes(StandardCharsets.US_ASCII);
    private static final int VERSION = 1;
    private static final int FINGERPRINT_BYTES = 32;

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
            if (version != VERSION) {
                throw new FileException(file.toString(), "the checkpoint has format " + version + ", and this release"
                        + " reads format " + VERSION + "; it is damaged, or needs a newer Greenkhorn");
            }
            String fingerprint = HexFormat.of().formatHex(in.readNBytes(FINGERPRINT_BYTES));
            long iterations = in.readLong();
            double eta = in.readDouble();
            List<double[]> values = new ArrayList<>();
            long room = Files.size(file) / Double.BYTES;
            for (int k = in.readInt(); k > 0; k--) {
                int size = in.readInt();
                room -= size;
                if (size < 1 || room < 0) {
                    throw damaged(file);
                }
                double[] marginal = new double[size];
                for (int j = 0; j < size; j++) {
                    marginal[j] = in.readDouble();
                }
                values.add(marginal);
            }
            int expected = (int) sum.getValue();
            if (in.readInt() != expected || in.read() >= 0 || iterations < 0) {
                throw damaged(file);
            }
            return new Checkpoint(fingerprint, iterations, Potentials.of(eta, values.toArray(double[][]::new)));
        } catch (EOFException | InvalidProblemException e) {
            throw damaged(file);
        } catch (IOException e) {
            throw new FileException(file.toString(), "cannot be read", e);
        }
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

    private void writeTo(OutputStream bytes) throws IOException {
        CRC32 sum = new CRC32();
        DataOutputStream out = new DataOutputStream(new CheckedOutputStream(bytes, sum));
        out.write(MAGIC);
        out.writeInt(VERSION);
        out.write(HexFormat.of().parseHex(fingerprint));
        out.writeLong(iterations);
        // The format has one η, so the potentials are written in units of the one that the solve resumes at.
        double scale = potentials.eta() == 0 ? 1 : potentials.eta() / potentials.etaReached();
        out.writeDouble(potentials.eta() == 0 ? 0 : potentials.etaReached());
        out.writeInt(potentials.marginals());
        for (int k = 0; k < potentials.marginals(); k++) {
            double[] values = potentials.get(k);
            out.writeInt(values.length);
            for (double value : values) {
                out.writeDouble(scale * value);
            }
        }
        out.writeInt((int) sum.getValue());
    }

    private static FileException damaged(Path file) {
        return new FileException(file.toString(), "the checkpoint is damaged; remove it to start again");
    }
}
