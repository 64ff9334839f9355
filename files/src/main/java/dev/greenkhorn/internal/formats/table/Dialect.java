package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.csv.QuoteMode;

/** How the cells of a line are separated. Of two that fit a file equally well, the earlier is taken. */
enum Dialect {
    COMMA(','), TAB('\t'), SEMICOLON(';'), BAR('|'), SPACES(' ');

    private static final int SAMPLE_LINES = 40;
    /** Quoted text, in which separators do not count. */
    private static final Pattern QUOTED = Pattern.compile("(?<![^,;|\\s])(?:\"[^\"]*+\"){1,99}+");

    final char separator;

    Dialect(char separator) {
        this.separator = separator;
    }

    static Dialect named(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "comma", "," -> COMMA;
            case "tab", "\t", "\\t" -> TAB;
            case "semicolon", ";" -> SEMICOLON;
            case "bar", "pipe", "|" -> BAR;
            case "space", "spaces", " " -> SPACES;
            default -> throw new InvalidProblemException(Setting.DELIMITER,
                    "unknown ", Setting.DELIMITER, " '" + name + "': use comma, semicolon, tab, bar or space");
        };
    }

    /** The dialect that leaves the fewest digits outside numbers in the first lines. */
    static Dialect of(TextSample sample, DecimalMark decimal) {
        List<String> lines = sample.lines().stream().filter(line -> !line.startsWith("#")).limit(SAMPLE_LINES).toList();
        // Decimal commas can stand between commas only in quotes. Any other separator leaves a lone column whole.
        boolean commas = decimal != DecimalMark.COMMA || lines.stream().anyMatch(line -> line.contains("\""));
        List<String> bare = lines.stream().map(line -> QUOTED.matcher(line).replaceAll("0")).toList();
        Dialect best = commas ? COMMA : SEMICOLON;
        long fewest = Long.MAX_VALUE;
        for (Dialect dialect : values()) {
            if (dialect.suits(bare) && (commas || dialect != COMMA)) {
                long stray = dialect.strayDigits(lines, decimal);
                if (stray < fewest) {
                    best = dialect;
                    fewest = stray;
                }
            }
        }
        return best;
    }

    CSVFormat format() {
        return CSVFormat.DEFAULT.builder().setDelimiter(separator).setCommentMarker('#').setIgnoreEmptyLines(false)
                .setIgnoreSurroundingSpaces(this != SPACES && this != TAB).setTrailingData(true)
                // In this mode an empty cell is null unless it is quoted, which tells it from an empty line.
                .setQuoteMode(QuoteMode.ALL_NON_NULL).get();
    }

    /** The trimmed cells of a record, without the empty ones at its end. */
    List<String> cells(CSVRecord record) {
        List<String> cells = new ArrayList<>(record.size());
        for (String written : record.values()) {
            String value = written == null ? "" : written;
            for (String part : this == SPACES ? value.split("\t", -1) : new String[] {value}) {
                String cell = Cells.trim(part);
                if (this != SPACES || !cell.isEmpty()) {
                    cells.add(cell);
                }
            }
        }
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }

    /** The cells of one line, on which a quote may stay open. */
    List<String> cells(String line) {
        CSVFormat lenient = format().builder().setLenientEof(true).setCommentMarker((Character) null).get();
        try (CSVParser parser = CSVParser.parse(line, lenient)) {
            Iterator<CSVRecord> records = parser.iterator();
            return records.hasNext() ? cells(records.next()) : List.of();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Spaces also occur inside cells, so they separate only where nothing else plainly does. */
    private boolean suits(List<String> lines) {
        if (this != SPACES) {
            return this == COMMA || occursIn(lines);
        }
        return occursIn(lines) && !TAB.occursIn(lines) && !SEMICOLON.occursIn(lines) && !BAR.occursIn(lines)
                && lines.stream().noneMatch(line -> line.contains(",") && !line.contains(" "));
    }

    /** In half of the lines or more, so that a title does not decide. */
    private boolean occursIn(List<String> lines) {
        int with = 0;
        int filled = 0;
        for (String line : lines) {
            if (line.chars().anyMatch(Character::isDigit)) {
                filled++;
                with += line.indexOf(separator) >= 0 ? 1 : 0;
            }
        }
        return with > 0 && 2 * with >= filled;
    }

    /** A line that still has a comma counts whole, so that splitting a label such as "Depot 7" scores no better. */
    private long strayDigits(List<String> lines, DecimalMark decimal) {
        long stray = 0;
        for (String line : lines) {
            for (String cell : cells(line)) {
                if (!Cells.isNumber(decimal.plain(cell)) && (this == SPACES || !DecimalMark.isGrouped(cell))) {
                    boolean unsplit = this == SPACES && (cell.contains(",") || cell.contains(";"))
                            && !line.contains('"' + cell + '"');
                    stray += (unsplit ? line : cell).chars().filter(Character::isDigit).count();
                }
            }
        }
        return stray;
    }
}
