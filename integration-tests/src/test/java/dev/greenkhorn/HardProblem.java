package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A seeded problem between two marginals, which mixes what makes solvers crawl: uneven weights, forbidden pairs, masks
 * of nearest neighbours, outliers, clusters, nearly equal clouds, stiff penalties and a tiny η.
 *
 * @param costs +∞ where a pair is forbidden
 * @param a the weights of the rows
 * @param b the weights of the columns
 * @param rho the penalty on both marginals, or +∞
 * @param traits what was mixed in, for the message of a failure
 */
record HardProblem(Problem problem, double[][] costs, double[] a, double[] b, double rho, String traits) {
    private static final double INF = Double.POSITIVE_INFINITY;
    /**
     * Mass that a penalty must create or destroy takes potentials of about ρ/η, and beyond this a double cannot hold
     * them to the tolerance. So a problem that has no balanced plan is given no smaller η.
     */
    private static final double MOST_RHO_OVER_ETA = 1e8;

    static HardProblem draw(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        boolean alike = random.nextInt(4) == 0;
        int dimension = new int[] {1, 2, 3, 10}[random.nextInt(4)];
        double[][] x = Problems.points(random, size(random), dimension);
        double[][] y = Problems.points(random, alike ? x.length : size(random), dimension);
        boolean clusters = random.nextInt(5) == 0;
        for (int p = 0; clusters && p < x.length + y.length; p++) {
            (p < x.length ? x[p] : y[p - x.length])[0] += 4 * random.nextInt(3);
        }
        int unevenness = random.nextInt(4);
        double[] a = weights(random, x.length, unevenness);
        double[] b = weights(random, y.length, unevenness);
        if (alike) {
            double jitter = random.nextBoolean() ? 0 : Math.pow(10, -1 - 3 * random.nextDouble());
            Arrays.setAll(y, j -> Arrays.stream(x[j]).map(c -> c + jitter * random.nextGaussian()).toArray());
            double change = random.nextInt(3) == 0 ? 0 : Math.pow(10, -1 - 3 * random.nextDouble());
            b = normalised(Arrays.stream(a).map(w -> w * (1 + change * random.nextDouble())).toArray());
        }
        int outliers = random.nextInt(3) == 0 ? 1 + random.nextInt(3) : 0;
        for (int o = 0; o < outliers; o++) {
            double[][] cloud = random.nextBoolean() ? x : y;
            cloud[random.nextInt(cloud.length)][0] += Math.pow(10, 3 * random.nextDouble()) * random.nextGaussian();
        }
        Metric metric = new Metric[] {Metric.SQEUCLIDEAN, Metric.SQEUCLIDEAN, Metric.EUCLIDEAN, Metric.CITYBLOCK}[
                random.nextInt(4)];
        double[][] costs = Arrays.stream(x).map(p -> Arrays.stream(y).mapToDouble(q -> cost(metric, p, q)).toArray())
                .toArray(double[][]::new);
        double largest = Arrays.stream(costs).flatMapToDouble(Arrays::stream).max().orElseThrow();
        String mask = forbid(random, costs);
        double eta = largest * (random.nextInt(5) == 0 ? 1e-7 : Math.pow(10, -1 - 6 * random.nextDouble()));
        double rho = random.nextInt(4) == 0 ? Math.pow(10, random.nextInt(7)) : INF;
        if (rho < INF) {
            double total = random.nextInt(3) == 0 ? 0.5 + random.nextDouble() : 1;
            b = Arrays.stream(b).map(w -> w * total).toArray();
            eta = total == 1 && shortfall(costs, a, b) < 1e-12 ? eta : Math.max(eta, rho / MOST_RHO_OVER_ETA);
        }
        Problem problem = mask.isEmpty() ? Problem.of(Measure.of(x, a), Measure.of(y, b)).withMetric(metric)
                : Problem.of(CostTensor.of(costs), Measure.ofWeights(a), Measure.ofWeights(b));
        return new HardProblem((rho < INF ? problem.withUnbalanced(rho) : problem).withEta(eta), costs, a, b, rho,
                "seed %d: %d x %d in %d-D, %s, weights %d, %d outliers, eta %.1e of %.1e, rho %s%s%s%s".formatted(seed,
                        x.length, y.length, dimension, metric, unevenness, outliers, eta / largest, largest, rho,
                        alike ? ", alike" : "", clusters ? ", clusters" : "", mask));
    }

    /** The mass that no plan can carry; 0 under a penalty. */
    double shortfall() {
        return rho < INF ? 0 : shortfall(costs, a, b);
    }

    /**
     * A balanced problem like this one, in which the first half of the rows may use only the first half of the columns,
     * which is lighter by a gap. No other pair is forbidden, so the gap is the shortfall.
     */
    HardProblem shortBy(double gap) {
        double largest = Arrays.stream(costs).flatMapToDouble(Arrays::stream).filter(c -> c < INF).max().orElse(1);
        double[][] cut = new double[a.length][b.length];
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < b.length; j++) {
                cut[i][j] = i < a.length / 2 && j >= b.length / 2 ? INF : Math.min(costs[i][j], largest);
            }
        }
        double[] rows = halves(a, 0.5);
        double[] columns = halves(b, 0.5 - gap);
        return new HardProblem(Problem.of(CostTensor.of(cut), Measure.ofWeights(rows), Measure.ofWeights(columns))
                .withEta(problem.eta().orElseThrow()), cut, rows, columns, INF, traits + ", short by " + gap);
    }

    /** Scales each half of the weights, so that the first has this total and the second the rest of 1. */
    private static double[] halves(double[] weights, double first) {
        int half = weights.length / 2;
        return DoubleStream.concat(Arrays.stream(normalised(Arrays.copyOf(weights, half))).map(w -> w * first),
                Arrays.stream(normalised(Arrays.copyOfRange(weights, half, weights.length))).map(w -> w * (1 - first)))
                .toArray();
    }

    private static int size(Random random) {
        return (int) (3 * Math.pow(100, random.nextDouble()));
    }

    /** Equal, within a factor of five, small whole numbers, or spread over six powers of ten. */
    private static double[] weights(Random random, int size, int unevenness) {
        return normalised(random.doubles(size).map(u -> switch (unevenness) {
            case 0 -> 1;
            case 1 -> 0.2 + 0.8 * u;
            case 2 -> Math.floor(1 + 9 * u);
            default -> Math.exp(-14 * u);
        }).toArray());
    }

    private static double[] normalised(double[] weights) {
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(w -> w / total).toArray();
    }

    private static double cost(Metric metric, double[] p, double[] q) {
        double sum = 0;
        for (int d = 0; d < p.length; d++) {
            sum += metric == Metric.CITYBLOCK ? Math.abs(p[d] - q[d]) : (p[d] - q[d]) * (p[d] - q[d]);
        }
        return metric == Metric.EUCLIDEAN ? Math.sqrt(sum) : sum;
    }

    /** Forbids no pair, random pairs, or all but each point's nearest partners, and says which. */
    private static String forbid(Random random, double[][] costs) {
        int kind = random.nextInt(4);
        if (kind == 0) {
            double share = 0.8 * random.nextDouble();
            Arrays.stream(costs).forEach(row -> Arrays.setAll(row, j -> random.nextDouble() < share ? INF : row[j]));
            return ", %.0f%% forbidden".formatted(100 * share);
        }
        if (kind == 1) {
            int nearest = 2 + random.nextInt(30);
            double[] reaches = new double[costs[0].length];
            Arrays.setAll(reaches, j -> reach(Arrays.stream(costs).mapToDouble(row -> row[j]).toArray(), nearest));
            for (double[] row : costs) {
                double reach = reach(row, nearest);
                Arrays.setAll(row, j -> row[j] <= Math.max(reach, reaches[j]) ? row[j] : INF);
            }
            return ", " + nearest + " nearest";
        }
        return "";
    }

    private static double reach(double[] line, int nearest) {
        return Arrays.stream(line).sorted().toArray()[Math.min(nearest, line.length) - 1];
    }

    /** A maximum flow by shortest augmenting paths, which shares no code with the library's. */
    private static double shortfall(double[][] costs, double[] a, double[] b) {
        double[][] flow = new double[b.length][a.length];
        double[] room = b.clone();
        double shortfall = 0;
        for (int i = 0; i < a.length; i++) {
            double left = a[i];
            for (double sent = 1; left > 0 && sent > 0; left -= sent) {
                sent = augment(costs, flow, room, i, left);
            }
            shortfall += left;
        }
        return shortfall;
    }

    /** Sends mass from a row to the nearest column that has room, and returns how much. The flow is by column. */
    private static double augment(double[][] costs, double[][] flow, double[] room, int start, double most) {
        int[] rowBefore = IntStream.range(0, room.length).map(j -> -1).toArray();
        int[] columnBefore = IntStream.range(0, costs.length).map(i -> -1).toArray();
        Queue<Integer> rows = new ArrayDeque<>(List.of(start));
        while (!rows.isEmpty()) {
            int i = rows.remove();
            for (int j = 0; j < room.length; j++) {
                if (costs[i][j] == INF || rowBefore[j] >= 0) {
                    continue;
                }
                rowBefore[j] = i;
                if (room[j] > 0) {
                    double sent = Math.min(most, room[j]);
                    for (int row = i; row != start; row = rowBefore[columnBefore[row]]) {
                        sent = Math.min(sent, flow[columnBefore[row]][row]);
                    }
                    room[j] -= sent;
                    flow[j][i] += sent;
                    for (int row = i; row != start; row = rowBefore[columnBefore[row]]) {
                        flow[columnBefore[row]][row] -= sent;
                        flow[columnBefore[row]][rowBefore[columnBefore[row]]] += sent;
                    }
                    return sent;
                }
                for (int other = 0; other < costs.length; other++) {
                    if (flow[j][other] > 0 && other != start && columnBefore[other] < 0) {
                        columnBefore[other] = j;
                        rows.add(other);
                    }
                }
            }
        }
        return 0;
    }
}
