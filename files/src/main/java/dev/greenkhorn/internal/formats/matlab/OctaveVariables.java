package dev.greenkhorn.internal.formats.matlab;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.StreamLimit;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** The variables of an Octave text file. A field of a structure is named {@code s/field}, and a cell {@code c/1}. */
final class OctaveVariables implements ArrayArchive {
    /**
     * One variable, field or cell as the file has it.
     *
     * @param keys what the comments give: its name, its type and its size
     * @param numbers the numbers below them; for more than two axes, the shape comes first
     */
    private record Block(Map<String, String> keys, double[] numbers) {
        String key(String key) {
            return keys.getOrDefault(key, "");
        }

        String type() {
            return key("type").replaceFirst("^global ", "");
        }
    }

    private static final Pattern DENSE = Pattern.compile("((float|bool|u?int\\d+) )?(matrix|scalar)|bool");
    private static final int MOST_DEPTH = 64;
    private static final int LONGEST_ROW = 1 << 23;

    private final InputFile file;
    private final RecordInput in;
    private final Map<String, Block> variables = new LinkedHashMap<>();
    /** The line that comes next; empty at the end of the file. */
    private List<String> line;
    private long numbers;

    OctaveVariables(InputFile file) throws IOException {
        this.file = file;
        in = RecordInput.ofText(file, "Octave", LONGEST_ROW);
        line = in.wordsOrEnd();
        while (!line.isEmpty() && !startsBlock()) {
            if (!isComment()) {
                throw in.refusal("this line belongs to no Octave variable");
            }
            line = in.wordsOrEnd();
        }
        while (!line.isEmpty()) {
            variable("", 0, 0);
        }
    }

    @Override
    public List<String> names() {
        return List.copyOf(variables.keySet());
    }

    @Override
    public boolean isMatlab(String name) {
        return true;
    }

    @Override
    public NumericArray read(String name) {
        Block block = variables.get(name);
        if (block == null) {
            throw noSuchArray(file.name());
        } else if (!DENSE.matcher(block.type()).matches()) {
            throw new FileException(file.name(), "the Octave variable " + Tokens.quote(name) + " has the type "
                    + Tokens.quote(block.type()) + ", and is not a full matrix of real numbers; "
                    + ArrayArchive.matlabAdvice(block.type().contains("sparse")));
        }
        int skipped = block.keys().containsKey("ndims") ? count(block, "ndims") : 0;
        int[] shape = !block.type().endsWith("matrix") ? new int[] {1} : shape(block);
        double[] values = Arrays.stream(block.numbers()).skip(skipped).toArray();
        if (values.length != NumericArray.entries(file.name(), shape)) {
            throw new FileException(file.name(), "the Octave variable " + Tokens.quote(name) + " has " + values.length
                    + " numbers, and not " + NumericArray.describe(shape) + "; the file is cut off or damaged");
        }
        return skipped > 0 ? NumericArray.ofColumnMajor(shape, values) : new NumericArray(shape, values);
    }

    /** Reads a variable with all that it contains. If {@code cell} is not 0, it takes the place of the name. */
    private void variable(String prefix, int cell, int depth) throws IOException {
        if (line.isEmpty()) {
            throw new EOFException();
        } else if (depth > MOST_DEPTH) {
            throw in.refusal("its Octave variables are nested more than " + MOST_DEPTH + " deep");
        }
        Block block = block();
        String name = prefix + (cell > 0 ? Integer.toString(cell) : block.key("name"));
        if (block.type().equals("cell")) {
            double cells = Arrays.stream(shape(block)).asDoubleStream().reduce(1, (a, b) -> a * b);
            for (int i = 1; i <= cells; i++) {
                variable(name + "/", i, depth + 1);
            }
        } else if (block.type().matches("(scalar )?struct|class")) {
            for (int left = count(block, "length"); left > 0; left--) {
                variable(name + "/", 0, depth + 1);
            }
        } else if (variables.put(name, block) != null) {
            throw new FileException(file.name(), "it holds the Octave variable " + Tokens.quote(name) + " twice");
        }
    }

    private Block block() throws IOException {
        Map<String, String> keys = new HashMap<>();
        DoubleStream.Builder values = DoubleStream.builder();
        boolean numeric = false;
        do {
            if (isComment() && line.size() > 2 && line.get(1).endsWith(":")) {
                keys.putIfAbsent(line.get(1).replace(":", ""), String.join(" ", line.subList(2, line.size())));
                String type = keys.getOrDefault("type", "").replaceFirst("^global ", "");
                numeric = type.equals("cell") || DENSE.matcher(type).matches();
            } else if (numeric && !isComment()) {
                line.forEach(word -> values.add(in.numberOrNaN(word)));
            }
            numbers += line.size();
            StreamLimit.checkNumbers(file, (double) numbers);
            line = in.wordsOrEnd();
        } while (!line.isEmpty() && !startsBlock());
        return new Block(keys, values.build().toArray());
    }

    private int[] shape(Block block) {
        return !block.keys().containsKey("ndims") ? new int[] {count(block, "rows"), count(block, "columns")}
                : Arrays.stream(block.numbers()).limit(count(block, "ndims")).mapToInt(axis -> (int) axis).toArray();
    }

    private int count(Block block, String key) {
        if (!block.key(key).matches("\\d{1,9}")) {
            throw new FileException(file.name(),
                    "the Octave variable " + Tokens.quote(block.key("name")) + " has no valid '" + key + "'");
        }
        return Integer.parseInt(block.key(key));
    }

    private boolean isComment() {
        return line.get(0).startsWith("#") || line.get(0).startsWith("%");
    }

    private boolean startsBlock() {
        return isComment() && line.size() > 2 && line.get(1).equals("name:");
    }
}
