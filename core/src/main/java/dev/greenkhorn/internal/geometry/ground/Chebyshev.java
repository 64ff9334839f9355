package dev.greenkhorn.internal.geometry.ground;

/** max |x_d − y_d|. */
public record Chebyshev() implements Norm {
    @Override
    public String name() {
        return "chebyshev";
    }

    @Override
    public Formula formula() {
        return Formula.CHEBYSHEV;
    }

    @Override
    public double plusTerm(double sum, double difference) {
        return Math.max(sum, term(difference));
    }

    /** Coordinates that tie for the largest difference share the slope equally. */
    @Override
    public void addSlope(double[][] x, int i, double[][] y, int j, double factor, double[] into) {
        double largest = sum(x, i, y, j);
        int ties = 0;
        for (int d = 0; d < x.length; d++) {
            ties += term(x[d][i] - y[d][j]) == largest ? 1 : 0;
        }
        for (int d = 0; d < x.length; d++) {
            double difference = x[d][i] - y[d][j];
            into[d] += term(difference) == largest ? factor * Math.signum(difference) / ties : 0;
        }
    }
}
