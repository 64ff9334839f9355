package dev.greenkhorn.scripts;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.imageio.ImageIO;

/** Makes up the small inputs that a command of the manual names: the form by extension, the shape by flag. */
final class ManualFiles {
    private static final int POINTS = 6;

    private ManualFiles() {}

    static boolean canMake(String name) {
        return name.matches("[\\w./-]+\\.((csv|tsv|txt)(\\.gz)?|npy|npz|ply|png)");
    }

    /** Writes a file that follows {@code flag} in {@code command}. Its numbers depend on its name alone. */
    static void make(Path file, String flag, List<String> command) throws IOException {
        String name = file.getFileName().toString();
        List<String> header = new ArrayList<>();
        for (int i = 1; i < command.size(); i++) {
            if (command.get(i - 1).matches("--columns|--weight-column")) {
                header.addAll(List.of(command.get(i).split(",")));
            }
        }
        int width = switch (flag) {
            case "--cost-file" -> POINTS;
            case "--weights", "--apply" -> 1;
            // Beside a cost file, one file is a table of histograms, and each of two is a histogram.
            default -> command.contains("--cost-file") ? (command.contains("pairwise") ? POINTS : 1)
                    : Math.max(name.endsWith(".ply") ? 3 : 2, header.size() + 1);
        };
        SplittableRandom random = new SplittableRandom(name.hashCode());
        double[][] rows = new double[POINTS][];
        // Each column totals the same, so any of them may serve as weights.
        for (int i = 0; i < POINTS; i += 2) {
            rows[i] = random.doubles(width, 0.1, 0.9).toArray();
            rows[i + 1] = Arrays.stream(rows[i]).map(value -> 1 - value).toArray();
        }
        Files.createDirectories(file.getParent());
        try (OutputStream out = Files.newOutputStream(file)) {
            if (name.endsWith(".png")) {
                ImageIO.write(image(random), "png", out);
            } else if (name.endsWith(".npy")) {
                out.write(npy(rows, command.contains("--stack") ? "2, " + POINTS / 2 : "" + POINTS));
            } else if (name.endsWith(".npz")) {
                try (ZipOutputStream zip = new ZipOutputStream(out)) {
                    zip.putNextEntry(new ZipEntry("points.npy"));
                    zip.write(npy(rows, "" + POINTS));
                }
            } else {
                try (OutputStream text = name.endsWith(".gz") ? new GZIPOutputStream(out) : out) {
                    text.write(text(name, header, rows).getBytes(StandardCharsets.UTF_8));
                }
            }
        }
    }

    private static String text(String name, List<String> header, double[][] rows) {
        boolean ply = name.endsWith(".ply");
        StringBuilder text = new StringBuilder();
        if (ply) {
            text.append("ply\nformat ascii 1.0\nelement vertex " + POINTS
                    + "\nproperty double x\nproperty double y\nproperty double z\nend_header\n");
        } else if (!header.isEmpty()) {
            text.append(String.join(",", header)).append(",other\n");
        }
        for (double[] row : rows) {
            text.append(Arrays.stream(row).mapToObj(Double::toString)
                    .collect(Collectors.joining(ply ? " " : ",", "", "\n")));
        }
        return text.toString();
    }

    private static byte[] npy(double[][] rows, String leadingAxes) {
        String header = String.format("%-117s\n",
                "{'descr': '<f8', 'fortran_order': False, 'shape': (" + leadingAxes + ", " + rows[0].length + "), }");
        ByteBuffer bytes = ByteBuffer.allocate(128 + 8 * POINTS * rows[0].length).order(ByteOrder.LITTLE_ENDIAN)
                .put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1)).putShort((short) header.length())
                .put(header.getBytes(StandardCharsets.US_ASCII));
        Arrays.stream(rows).flatMapToDouble(Arrays::stream).forEach(bytes::putDouble);
        return bytes.array();
    }

    private static BufferedImage image(SplittableRandom random) {
        BufferedImage image = new BufferedImage(POINTS, POINTS, BufferedImage.TYPE_BYTE_GRAY);
        image.getRaster().setPixels(0, 0, POINTS, POINTS, random.ints(POINTS * POINTS, 50, 250).toArray());
        return image;
    }
}
