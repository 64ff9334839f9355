package dev.greenkhorn.internal.geometry.ground;

/**
 * (Σ |x_d − y_d|^p)^(1/p). Its "sum" is that distance itself. The differences are divided by the largest of them
 * before they are raised, since at a high order their own powers would overflow or vanish.
 */
public record Minkowski(double order) implements Norm {
    /** From this order on, the distance rounds to the largest difference in any number of dimensions. */
    private static final double CHEBYSHEV_ORDER = 1e18;
    private static final Chebyshev LARGEST = new Chebyshev();

    /** The distance of an order of 1 or more, as a simpler cost if it is one. */
    static GroundCost of(double order) {
        return order == 1 ? new Cityblock() : order == 2 ? new Euclidean()
                : order >= CHEBYSHEV_ORDER ? LARGEST : new Minkowski(order);
    }

    @Override
    public String name() {
        return "minkowski";
    }

    @Override
    public Formula formula() {
        return Formula.MINKOWSKI;
    }

    @Override
    public double plusTerm(double sum, double difference) {
        double larger = Math.max(sum, term(difference));
        double smaller = Math.min(sum, term(difference));
        return smaller == 0 || Double.isInfinite(larger) ? larger
                : larger * Math.pow(1 + Power.raise(smaller / larger, order), 1 / order);
    }

    /** Takes one root for the pair, where {@link #plusTerm} takes one for each coordinate. */
    @Override
    public double sum(double[][] x, int i, double[][] y, int j) {
        double largest = LARGEST.sum(x, i, y, j);
        return largest == 0 ? 0 : largest * Math.pow(powers(x, i, y, j, largest), 1 / order);
    }

    @Override
    public void addSlope(double[][] x, int i, double[][] y, int j, double factor, double[] into) {
        double largest = LARGEST.sum(x, i, y, j);
        if (largest > 0) {
            double shared = factor * Math.pow(powers(x, i, y, j, largest), 1 / order - 1);
            for (int d = 0; d < x.length; d++) {
                double difference = x[d][i] - y[d][j];
                into[d] += shared * Math.signum(difference) * Power.raise(term(difference) / largest, order - 1);
            }
        }
    }

    private double powers(double[][] x, int i, double[][] y, int j, double largest) {
        double sum = 0;
        for (int d = 0; d < x.length; d++) {
            sum += Power.raise(term(x[d][i] - y[d][j]) / largest, order);
        }
        return sum;
    }
}
