package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Puts the coordinates of several files in one order, where their names tell it. */
public final class AxisOrder {
    /** How far the user has chosen a file's columns. */
    public enum Choice {
        /** Not at all. */
        NONE,
        /** By a list for every file, whose order the names may correct. */
        SHARED,
        /** By a list for this file, whose order only the names latitude and longitude correct, on the sphere. */
        OWN
    }

    private final boolean geographic;
    /** The coordinates of the first file that had names. */
    private List<String> names = List.of();
    private final List<Function<String, Message>> doubts = new ArrayList<>();
    /** The files, such as arrays, that have no way to name their coordinates. */
    private final List<String> nameless = new ArrayList<>();
    private boolean asked;
    private boolean longitudeCameFirst;

    public AxisOrder(boolean geographic) {
        this.geographic = geographic;
    }

    /** Whether the coordinates are latitude and longitude, which must come in that order. */
    public boolean isGeographic() {
        return geographic;
    }

    /**
     * Orders one file's coordinates. If they are geographic, latitude comes first. Otherwise they take the order of the
     * first file that had names, provided that the names are the same or mean the same.
     */
    public <T> List<T> order(List<T> columns, Function<T, String> nameOf) {
        return order(columns, nameOf, Choice.NONE);
    }

    /** The same, for columns that the user may have listed. */
    public <T> List<T> order(List<T> columns, Function<T, String> nameOf, Choice choice) {
        asked = true;
        List<String> own = columns.stream().map(nameOf).toList();
        int[] order = geographic && own.size() == 2 ? latitudeFirst(own, choice) : matched(own, choice);
        return Arrays.stream(order).mapToObj(columns::get).toList();
    }

    /** Call this after each file. It warns of the guesses that were made about its order. */
    public void review(String file, Warnings warnings) {
        doubts.forEach(doubt -> warnings.accept(file, ": ", doubt.apply(file)));
        doubts.clear();
        if (!asked) {
            nameless.add(file);
        }
        asked = false;
        if (longitudeCameFirst) {
            nameless.forEach(other -> warnings.accept(other + ": its first coordinate is read as the latitude, though"
                    + " another file has the longitude first"));
            nameless.clear();
        }
    }

    private int[] latitudeFirst(List<String> own, Choice choice) {
        Optional<AxisNames> found = AxisNames.of(own);
        boolean certain = found.filter(AxisNames::certain).isPresent();
        boolean reversed = found.filter(axes -> axes.north() == 1).isPresent();
        int latitude = reversed && (certain || choice != Choice.OWN) ? 1 : 0;
        longitudeCameFirst |= latitude == 1;
        if (!certain && (choice == Choice.NONE || reversed)) {
            String guess = (own.get(latitude).isEmpty() ? "the first coordinate" : Tokens.quote(own.get(latitude)))
                    + " is read as the latitude, which is a guess; name the columns lat and lon";
            doubts.add(file -> choice == Choice.OWN ? Message.of(guess) : Message.of(guess,
                    ", or list them with the latitude first, as ", Message.naming(Setting.COLUMNS, file + "=LAT,LON")));
        }
        return new int[] {latitude, 1 - latitude};
    }

    private int[] matched(List<String> own, Choice choice) {
        int[] written = IntStream.range(0, own.size()).toArray();
        if (own.contains("") || Set.copyOf(lower(own)).size() < own.size()) {
            return written;
        }
        names = names.isEmpty() ? own : names;
        if (names.size() != own.size()) {
            return written;
        }
        Map<String, Integer> places = new HashMap<>();
        lower(own).forEach(name -> places.put(name, places.size()));
        int[] order = lower(names).stream().mapToInt(name -> places.getOrDefault(name, -1)).toArray();
        boolean same = Arrays.stream(order).allMatch(c -> c >= 0);
        Optional<AxisNames> theirs = AxisNames.of(names);
        Optional<AxisNames> ours = AxisNames.of(own);
        boolean onMap = theirs.isPresent() && ours.isPresent();
        boolean certain = onMap && theirs.get().certain() && ours.get().certain();
        if (onMap && !same) {
            int north = ours.get().north();
            int east = ours.get().east();
            Arrays.setAll(order, c -> order[c] == north || order[c] == east ? -1 : order[c]);
            order[theirs.get().north()] = north;
            order[theirs.get().east()] = east;
        }
        boolean moves = IntStream.range(0, order.length).anyMatch(c -> order[c] >= 0 && order[c] != c);
        if (!moves || (choice == Choice.OWN && !certain)) {
            return written;
        } else if (choice == Choice.OWN || !(same || onMap)) {
            doubt(own, "by position");
            return written;
        }
        fillGaps(order);
        if (!same && !certain) {
            doubt(Arrays.stream(order).mapToObj(own::get).toList(), "in that order");
        }
        return order;
    }

    private void doubt(List<String> own, String how) {
        String match = "its coordinates " + Tokens.list(own) + " are matched " + how + " to " + Tokens.list(names);
        doubts.add(file -> Message.of(match, "; to match them otherwise, list them as ",
                Message.naming(Setting.COLUMNS, file + "=LIST")));
    }

    /** Gives the places that no name claimed to the remaining columns, in their own order. */
    private static void fillGaps(int[] order) {
        boolean[] taken = new boolean[order.length];
        Arrays.stream(order).filter(c -> c >= 0).forEach(c -> taken[c] = true);
        int next = 0;
        for (int c = 0; c < order.length; c++) {
            while (order[c] < 0) {
                order[c] = taken[next] ? -1 : next;
                next++;
            }
        }
    }

    private static List<String> lower(List<String> names) {
        return names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    }
}
