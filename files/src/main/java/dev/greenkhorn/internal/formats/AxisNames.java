package dev.greenkhorn.internal.formats;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The two columns that place a point on a map, found by their names.
 *
 * @param north the index of the latitude, or of y
 * @param east the index of the longitude, or of x
 * @param certain whether the names say latitude and longitude; that x is the longitude is only a custom
 */
public record AxisNames(int north, int east, boolean certain) {
    private static final Pattern WORD_BREAK = Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");
    private static final Pattern LATITUDE =
            Pattern.compile(".*latt?itud.*|y?lat(s|dd|deg)?|breite|breitengrad|breedtegraad|широта|[纬緯]度|위도");
    private static final Pattern LONGITUDE = Pattern.compile(
            ".*longt?itud.*|x?(lon|long|lng)(s|dd|deg)?|l(ä|ae)nge(ngrad)?|lengtegraad|долгота|[经経經]度|경도");
    private static final Pattern Y = Pattern.compile("y(coord(inate)?)?|coordy|north(ing)?");
    private static final Pattern X = Pattern.compile("x(coord(inate)?)?|coordx|east(ing)?");

    /** The pair, if exactly one name stands for each of the two. */
    public static Optional<AxisNames> of(List<String> names) {
        List<Integer> north = find(names, LATITUDE);
        List<Integer> east = find(names, LONGITUDE);
        if (north.isEmpty() && east.isEmpty()) {
            return twins(names).or(() -> pair(find(names, Y), find(names, X), false));
        } else if (names.size() == 2 && north.size() + east.size() == 1) {
            int latitude = north.isEmpty() ? 1 - east.get(0) : north.get(0);
            return Optional.of(new AxisNames(latitude, 1 - latitude, false));
        }
        return pair(north, east, true).or(() -> twins(names));
    }

    /** Two names that differ only in lat and lon, such as the US census's INTPTLAT and INTPTLONG. */
    private static Optional<AxisNames> twins(List<String> names) {
        List<String> lower = names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
        List<Integer> north = IntStream.range(0, names.size()).filter(c -> lower.get(c).contains("lat")).boxed()
                .toList();
        return north.size() != 1 ? Optional.empty() : pair(north, IntStream.range(0, names.size())
                .filter(c -> c != north.get(0)
                        && lower.get(c).replaceFirst("long?|lng", "lat").equals(lower.get(north.get(0))))
                .boxed().toList(), true);
    }

    private static Optional<AxisNames> pair(List<Integer> north, List<Integer> east, boolean certain) {
        return north.size() == 1 && east.size() == 1 && !north.equals(east)
                ? Optional.of(new AxisNames(north.get(0), east.get(0), certain)) : Optional.empty();
    }

    private static List<Integer> find(List<String> names, Pattern word) {
        return IntStream.range(0, names.size()).filter(c -> names.get(c).length() <= Tokens.LONGEST_NAME
                && WORD_BREAK.splitAsStream(names.get(c))
                        .anyMatch(part -> word.matcher(part.toLowerCase(Locale.ROOT)).matches())).boxed().toList();
    }
}
