package dev.greenkhorn.internal.gpu.sparse;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.LeastEntries;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;

/** The host's part of a scan along one marginal: it ranks the few entries that the device listed for each line. */
final class ShortLines {
    final LeastEntries least;
    private final Scan scan;
    private final int k;
    private final EntryList lines;

    ShortLines(Scan scan, int k, EntryList lines) {
        this.scan = scan;
        this.k = k;
        this.lines = lines;
        least = new LeastEntries(scan, k);
    }

    /** Takes what scanSparse reported for a run of lines. The last line is always read again, as a check. */
    void take(int first, int count, double[] places) {
        int kept = places.length / count;
        int[] listed = new int[kept];
        for (int line = first; line < first + count; line++) {
            int start = lines.starts()[line];
            int length = lines.starts()[line + 1] - start;
            int size = 0;
            double worst = Double.NEGATIVE_INFINITY;
            for (int at = line - first; at < places.length; at += count) {
                require(places[at] < length);
                if (places[at] >= 0) {
                    int e = start + (int) places[at];
                    listed[size++] = e;
                    worst = Math.max(worst, key(Ranking.Plain.EXACT, line, e));
                    offer(line, e);
                }
            }
            // No entry that the device left out is below this.
            double floor = size < kept ? scan.ceiling() : worst;
            if (size < length && (floor <= least.bounds[line] || line == first + count - 1)) {
                offerTheRest(line, Arrays.stream(listed, 0, size).sorted().toArray(), floor);
            }
        }
    }

    private void offerTheRest(int line, int[] listed, double floor) {
        for (int e = lines.starts()[line]; e < lines.starts()[line + 1]; e++) {
            if (Arrays.binarySearch(listed, e) < 0) {
                double reduced = key(Ranking.Plain.EXACT, line, e);
                require(!(reduced < floor));
                if (reduced <= least.bounds[line]) {
                    offer(line, e);
                }
            }
        }
    }

    private void offer(int line, int e) {
        least.offer(line, key(scan.ranking(), line, e), lines.columns()[e], lines.costs()[e]);
    }

    private double key(Ranking ranking, int line, int e) {
        int partner = lines.columns()[e];
        return ranking.key(scan, k == 0 ? line : partner, k == 0 ? partner : line, lines.costs()[e]);
    }

    private static void require(boolean right) {
        if (!right) {
            throw new DeviceUnavailableException(
                    "it listed the wrong entries in a scan; update the device's driver, or use the CPU");
        }
    }
}
