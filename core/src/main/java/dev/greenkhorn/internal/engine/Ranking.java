package dev.greenkhorn.internal.engine;

/**
 * The key by which a {@link Scan} orders entries. It is never below the plain reduced cost where that matters, so an
 * engine screens by the plain one, and computes a key only for the few entries that pass.
 */
public sealed interface Ranking {
    /** The key of an entry that has this cost. */
    double key(Scan scan, int row, int column, double cost);

    /** The reduced cost itself. */
    enum Plain implements Ranking {
        /** Ties go to the lowest index. */
        EXACT,
        /**
         * Ties are spread over the partners. Under this ranking alone, a cost may differ from the cost's own by the
         * rounding of the engine's fastest loops.
         */
        ROUGH;

        @Override
        public double key(Scan scan, int row, int column, double cost) {
            return cost - scan.f()[row] - scan.g()[column];
        }
    }

    /** The reduced cost, with ties broken by a hash of the pair. */
    record Shuffled(int seed) implements Ranking {
        /** A key is raised by up to this share of its potentials, which is a little above their rounding. */
        public static final double JITTER = 0x1p-44;
        /** It is raised by up to this much more, which serves where the potentials are 0. */
        public static final double LEAST_JITTER = 0x1p-900;

        @Override
        public double key(Scan scan, int row, int column, double cost) {
            double f = scan.f()[row];
            double g = scan.g()[column];
            return cost - f - g
                    + hash(row, column, seed) * (JITTER * Math.abs(f) + JITTER * Math.abs(g) + LEAST_JITTER);
        }
    }

    /**
     * The reduced cost under potentials that are each a sum of two doubles, with ties broken by a hash of the pair. The
     * scan's ceiling is not positive. The arrays hold p for each row and then each column, where f = p and g = −p.
     *
     * @param doubt a bound on each potential's error, which is added so that a key is negative only if the true one is
     */
    record Precise(double[] high, double[] low, double[] doubt, int seed) implements Ranking {
        /** To break ties, a key below the ceiling counts as up to this share smaller in size than it is. */
        public static final double JITTER = 0x1p-20;

        @Override
        public double key(Scan scan, int row, int column, double cost) {
            int sink = scan.f().length + column;
            double reduced = reduced(high, low, row, sink, cost) + doubt[row] + doubt[sink];
            return reduced < scan.ceiling() ? reduced * (1 - JITTER * hash(row, column, seed)) : reduced;
        }

        /** The cost, less p at one place of the arrays, plus p at another. */
        public static double reduced(double[] high, double[] low, int row, int sink, double cost) {
            double difference = high[sink] - high[row];
            return cost + difference + (lost(high[sink], -high[row], difference) + (low[sink] - low[row]));
        }

        /** What rounding took from the sum of a and b, exactly (Knuth's TwoSum). */
        public static double lost(double a, double b, double sum) {
            double ofB = sum - a;
            return (a - (sum - ofB)) + (b - ofB);
        }
    }

    /** A number in [0, 1) that depends only on the pair and the seed. */
    private static double hash(int row, int column, int seed) {
        long bits = (((long) row << 32 | column) + ((long) seed << 52)) * 0x9E3779B97F4A7C15L;
        bits = (bits ^ bits >>> 32) * 0x9E3779B97F4A7C15L;
        return (int) (bits >>> 40) * 0x1p-24;
    }
}
