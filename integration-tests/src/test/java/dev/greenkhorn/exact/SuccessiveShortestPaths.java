package dev.greenkhorn.exact;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Optional;

/** Minimum-cost flow by shortest augmenting paths, in whole numbers. It shares no code with the product. */
final class SuccessiveShortestPaths {
    static final long FORBIDDEN = Long.MAX_VALUE;

    private SuccessiveShortestPaths() {}

    /** The least Σ flow·cost, or empty if the supplies cannot all be sent. The totals must be equal. */
    static Optional<BigInteger> optimum(long[][] cost, long[] supplies, long[] demands) {
        int n = supplies.length;
        int m = demands.length;
        long[] spare = supplies.clone();
        long[] lacking = demands.clone();
        long[][] flow = new long[n][m];
        long[] potential = new long[n + m];
        Arrays.fill(potential, n, n + m, Arrays.stream(cost).flatMapToLong(Arrays::stream).min().orElseThrow());
        for (int start = 0; start < n; start++) {
            while (spare[start] > 0) {
                int[] from = new int[n + m];
                int end = dijkstra(cost, flow, potential, lacking, start, from);
                if (end < 0) {
                    return Optional.empty();
                }
                long sent = Math.min(spare[start], lacking[end - n]);
                for (int row = from[end]; row != start; row = from[from[row]]) {
                    sent = Math.min(sent, flow[row][from[row] - n]);
                }
                flow[from[end]][end - n] += sent;
                for (int row = from[end]; row != start; row = from[from[row]]) {
                    flow[row][from[row] - n] -= sent;
                    flow[from[from[row]]][from[row] - n] += sent;
                }
                spare[start] -= sent;
                lacking[end - n] -= sent;
            }
        }
        BigInteger total = BigInteger.ZERO;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < m; j++) {
                total = total.add(BigInteger.valueOf(flow[i][j]).multiply(BigInteger.valueOf(cost[i][j])));
            }
        }
        return Optional.of(total);
    }

    /** The nearest column that lacks something, or -1. It updates the potentials, so no residual arc is negative. */
    private static int dijkstra(long[][] cost, long[][] flow, long[] potential, long[] lacking, int start, int[] from) {
        int n = cost.length;
        long[] distance = new long[potential.length];
        Arrays.fill(distance, Long.MAX_VALUE);
        distance[start] = 0;
        boolean[] settled = new boolean[potential.length];
        int node = start;
        while (node < n || lacking[node - n] == 0) {
            settled[node] = true;
            int nearest = -1;
            for (int other = 0; other < potential.length; other++) {
                boolean forward = node < n && other >= n && cost[node][other - n] != FORBIDDEN;
                if (forward || (node >= n && other < n && flow[other][node - n] > 0)) {
                    long length = distance[node] + (forward ? cost[node][other - n] : -cost[other][node - n])
                            + potential[node] - potential[other];
                    from[other] = length < distance[other] ? node : from[other];
                    distance[other] = Math.min(distance[other], length);
                }
                if (!settled[other] && distance[other] < (nearest < 0 ? Long.MAX_VALUE : distance[nearest])) {
                    nearest = other;
                }
            }
            if (nearest < 0) {
                return -1;
            }
            node = nearest;
        }
        for (int other = 0; other < potential.length; other++) {
            potential[other] += settled[other] ? distance[other] - distance[node] : 0;
        }
        return node;
    }
}
