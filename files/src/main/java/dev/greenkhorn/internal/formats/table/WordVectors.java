package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The text files of word2vec, fastText and GloVe. Each line is a token and its vector, separated by spaces. Nothing is
 * quoted and there are no comments, so a token may be {@code "} or {@code #}, or look like a number.
 *
 * @param dimension the length of each vector
 * @param count the number of vectors, which the first line gives except in GloVe's files
 */
record WordVectors(int dimension, OptionalLong count) {
    /** The shortest vectors that GloVe's authors publish. Shorter ones may well be an ordinary table. */
    private static final int USUAL_DIMENSION = 25;
    private static final String FASTTEXT_MAGIC = "\272\26\117\57";
    private static final Pattern COUNTS = Pattern.compile("(\\d{1,12}) +([1-9]\\d{0,5}) *");
    private static final Pattern BINARY_START = Pattern.compile("\\d{1,12} ([1-9]\\d{0,5})\n[^ \n]{1,200} ");
    private static final Pattern QUOTED_TOKEN = Pattern.compile("\".+\"");

    /** Recognises the layout. Without a count line it is only likely, so a flag that says otherwise overrules it. */
    static Optional<WordVectors> of(TextSample sample, TableOptions.Layout layout) {
        List<String> lines = sample.fullLines();
        if (lines.isEmpty() || layout.dialect().filter(given -> given != Dialect.SPACES).isPresent()) {
            return Optional.empty();
        }
        Matcher counts = COUNTS.matcher(lines.get(0));
        if (counts.matches() && lines.size() > 1) {
            WordVectors counted = new WordVectors(Integer.parseInt(counts.group(2)),
                    OptionalLong.of(Long.parseLong(counts.group(1))));
            // With one number each, the rows could be two columns of a table, whose first row is "n 1".
            List<String> first = counted.cells(lines.get(1));
            if (!first.isEmpty() && (counted.dimension > 1 || Cells.isWord(first.get(0)))) {
                return Optional.of(counted);
            }
        }
        WordVectors bare = new WordVectors(
                lines.stream().mapToInt(line -> fields(line).size()).min().orElse(0) - 1, OptionalLong.empty());
        return layout.dialect().isEmpty() && !layout.header().orElse(false) && bare.fits(lines) ? Optional.of(bare)
                : Optional.empty();
    }

    /** Refuses the binary files of word2vec and fastText, with the way to convert them. */
    static void refuseBinary(InputFile file) throws IOException {
        if (file.startsWith(FASTTEXT_MAGIC)) {
            throw new FileException(file.name(), "it is a fastText model; give the .vec file that was saved beside it");
        }
        String head = new String(file.peek(1 << 12), StandardCharsets.ISO_8859_1);
        Matcher start = BINARY_START.matcher(head);
        if (start.lookingAt() && head.chars().skip(start.end()).anyMatch(c -> c < ' ' && !Character.isWhitespace(c))) {
            throw new FileException(file.name(), "it holds word2vec vectors in binary; save them as text, as gensim's"
                    + " save_word2vec_format(binary=False) does");
        }
    }

    /** Gives each vector to {@code rows}, with its token as the first cell. */
    void read(String file, BufferedReader text, Consumer<Row> rows, Warnings warnings) throws IOException {
        boolean countsAhead = count.isPresent();
        boolean mayBeTable = count.isEmpty() && dimension < USUAL_DIMENSION;
        boolean warned = false;
        long number = 0;
        long vectors = 0;
        String token = "";
        for (String line = text.readLine(); line != null; line = text.readLine()) {
            number++;
            List<String> cells = cells(line);
            if (line.isBlank() || (mayBeTable && cells.isEmpty() && line.startsWith("#"))) {
                continue;
            } else if (countsAhead) {
                countsAhead = false;
                continue;
            } else if (cells.isEmpty()) {
                throw new FileException(file + ", line " + number, Tokens.quote(line) + " is not a token and "
                        + dimension + " numbers, as the other lines are");
            }
            token = cells.get(0);
            if (mayBeTable && !warned && token.startsWith("#")) {
                warned = true;
                warnings.accept(file + ", line " + number + ": " + Tokens.quote(token) + " is read as the token of a"
                        + " word vector; if the line is a comment, remove it");
            }
            vectors++;
            rows.accept(new Row(number, cells, List.of(), false));
        }
        if (count.isPresent() && count.getAsLong() != vectors) {
            throw new FileException(file, "its first line counts " + count.getAsLong() + " word vectors, but it holds "
                    + vectors + "; if it was shortened on purpose, correct that count");
        } else if (mayBeTable && Cells.namesTotal(token)) {
            throw new FileException(file, "its last row, " + Tokens.quote(token) + ", looks like a row of totals;"
                    + " remove it, or rename it if it is data");
        }
    }

    /** Whether these are GloVe's lines, and not a table with quoted labels or with a header of numbers. */
    private boolean fits(List<String> lines) {
        List<List<String>> rows = lines.stream().map(this::cells).toList();
        if (dimension < 2 || rows.stream().anyMatch(List::isEmpty)
                || rows.get(0).stream().skip(1).allMatch(Cells::isInteger)) {
            return false;
        }
        List<String> tokens = rows.stream().map(cells -> cells.get(0)).toList();
        List<String> quoted = tokens.stream().filter(token -> QUOTED_TOKEN.matcher(token).matches()).toList();
        return 2 * tokens.stream().filter(Cells::isWord).count() > tokens.size() && quoted.size() < tokens.size()
                && quoted.stream().noneMatch(token -> token.contains(" "))
                && tokens.stream().noneMatch(token -> token.contains("\t"))
                && !tokens.stream().allMatch(token -> token.matches(".*[,;|].*"));
    }

    /** The token and the numbers of a line, or nothing if it has another form. A few of GloVe's tokens hold spaces. */
    private List<String> cells(String line) {
        List<String> fields = fields(line);
        int words = fields.size() - dimension;
        if (words < 1 || (words > 1 && Cells.isNumber(fields.get(words - 1)))) {
            return List.of();
        }
        List<String> cells = new ArrayList<>(dimension + 1);
        cells.add(String.join(" ", fields.subList(0, words)));
        for (String field : fields.subList(words, fields.size())) {
            if (field.indexOf(',') >= 0 || !Cells.isNumber(field)) {
                return List.of();
            }
            cells.add(field);
        }
        return cells;
    }

    /** Only the plain space separates: a no-break space is a token in fastText's files. */
    private static List<String> fields(String line) {
        List<String> fields = new ArrayList<>(List.of(line.split(" ", -1)));
        fields.removeIf(String::isEmpty);
        return fields;
    }
}
