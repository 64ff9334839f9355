package dev.greenkhorn.internal.formats;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes one cloud in forms chosen at random, from the formats' descriptions and with none of the readers' code. */
final class CloudFiles {
    private static final Map<String, String> PLY_TYPES = Map.of("f8", "double", "f4", "float", "i1", "char",
            "u1", "uchar", "i2", "int16", "u2", "ushort", "i4", "int", "u4", "uint32", "i8", "int64", "u8", "uint64");

    final double[][] points;
    final double[] weights;
    private final Random random;
    private final String type;

    CloudFiles(long seed) {
        random = new Random(seed * 7919);
        type = any(PLY_TYPES.keySet().stream().sorted().toArray(String[]::new));
        points = new double[1 + random.nextInt(12)][2 + random.nextInt(2)];
        Arrays.stream(points).forEach(point -> Arrays.setAll(point, k -> switch (type) {
            case "f8" -> random.nextGaussian() * 1e3;
            case "f4" -> (float) random.nextGaussian();
            default -> random.nextInt(256) - (type.startsWith("i") ? 128 : 0);
        }));
        weights = random.doubles(points.length).toArray();
    }

    byte[] npy() {
        boolean fortran = random.nextBoolean();
        int n = points.length;
        int d = points[0].length;
        double[] values = new double[n * d];
        Arrays.setAll(values, e -> fortran ? points[e % n][e / n] : points[e / d][e % d]);
        return npy(type, fortran, n + ", " + d, values);
    }

    byte[] npy(String kind, boolean fortran, String shape, double... values) {
        boolean big = random.nextBoolean();
        int version = 1 + random.nextInt(3);
        String header = "{'descr': '" + (kind.matches(".1|O") ? "|" : big ? ">" : "<") + kind + "', 'fortran_order': "
                + (fortran ? "True" : "False") + ", 'shape': (" + shape + "), }\n";
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(latin("\223NUMPY" + (char) version + '\0'));
        out.writeBytes(number(version == 1 ? "u2" : "u4", false, header.length()));
        out.writeBytes(latin(header));
        Arrays.stream(values).forEach(value -> out.writeBytes(number(kind, big, value)));
        return out.toByteArray();
    }

    byte[] npz(boolean weighted) throws IOException {
        return zip(weighted ? Map.of("points.npy", npy(), "weights.npy",
                npy("f8", false, weights.length + ",", weights)) : Map.of("arr_0.npy", npy()));
    }

    byte[] zip(Map<String, byte[]> members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> member : new TreeMap<>(members).entrySet()) {
                ZipEntry entry = new ZipEntry(member.getKey());
                entry.setTime(1_000_000_000_000L);
                if (random.nextBoolean()) {
                    CRC32 sum = new CRC32();
                    sum.update(member.getValue());
                    entry.setMethod(ZipEntry.STORED);
                    entry.setSize(member.getValue().length);
                    entry.setCrc(sum.getValue());
                }
                out.putNextEntry(entry);
                out.write(member.getValue());
            }
        }
        return bytes.toByteArray();
    }

    byte[] ply(boolean weighted) {
        return ply(weighted, any("ascii", "binary_little_endian", "binary_big_endian"));
    }

    /** With properties in any order, a list among them, and faces before or after the vertices. */
    byte[] ply(boolean weighted, String format) {
        String end = any("\n", "\r\n", "\r");
        List<String> names = new ArrayList<>(List.of("x", "y", "z").subList(0, points[0].length));
        names.addAll(List.of("nx", "red", "near", weighted ? any("weight", "Mass", "scalar_weight") : "quality"));
        Collections.shuffle(names, random);
        StringBuilder vertex = new StringBuilder("element vertex " + points.length + "\n");
        for (String name : names) {
            vertex.append("property ").append(name.equals("near") ? "list ushort float" : PLY_TYPES.get(typeOf(name)))
                    .append(' ').append(name).append('\n');
        }
        ByteArrayOutputStream vertices = new ByteArrayOutputStream();
        for (int i = 0; i < points.length; i++) {
            for (String name : names) {
                if (name.equals("near")) {
                    vertices.writeBytes(list(format, "u2", "f4"));
                } else {
                    vertices.writeBytes(cell(format, typeOf(name), name.length() == 1 ? points[i][name.charAt(0) - 'x']
                            : name.length() > 3 ? weights[i] : 10));
                }
            }
            vertices.writeBytes(latin(format.equals("ascii") ? end : ""));
        }
        String face = "element face 1\nproperty list uchar int vertex_indices\n";
        byte[] faces = join(list(format, "u1", "i4"), latin(format.equals("ascii") ? end : ""));
        boolean first = random.nextBoolean();
        String header = "ply\nformat " + format + " 1.0\ncomment not end_header\nobj_info caf\351\n"
                + (first ? face + vertex : vertex + face) + "end_header\n";
        return join(latin(header.replace("\n", end)),
                first ? join(faces, vertices.toByteArray()) : join(vertices.toByteArray(), faces));
    }

    static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(plain);
        }
        return bytes.toByteArray();
    }

    static byte[] latin(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    static byte[] join(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
    }

    private String typeOf(String property) {
        return property.length() == 1 ? type : property.equals("red") ? "u1" : "f8";
    }

    private byte[] list(String format, String lengthType, String entryType) {
        int length = random.nextInt(5);
        byte[] bytes = cell(format, lengthType, length);
        for (int i = 0; i < length; i++) {
            bytes = join(bytes, cell(format, entryType, i));
        }
        return bytes;
    }

    private byte[] cell(String format, String kind, double value) {
        return !format.equals("ascii") ? number(kind, format.contains("big"), value)
                : latin((kind.startsWith("f") ? Double.toString(value) : Long.toString((long) value)) + any(" ", "\t"));
    }

    private static byte[] number(String kind, boolean big, double value) {
        int size = kind.charAt(1) - '0';
        long bits = kind.equals("f8") ? Double.doubleToLongBits(value)
                : kind.equals("f4") ? Float.floatToIntBits((float) value) : (long) value;
        byte[] all = ByteBuffer.allocate(8).order(big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN).putLong(bits)
                .array();
        return Arrays.copyOfRange(all, big ? 8 - size : 0, big ? 8 : size);
    }

    private String any(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
