package dev.greenkhorn.internal.solver;

/** Arithmetic on the vectors that the solvers keep on the host. */
public final class Vectors {
    private Vectors() {}

    /** Adds a multiple of a vector to another. */
    public static void add(double[] to, double factor, double[] vector) {
        for (int e = 0; e < to.length; e++) {
            to[e] += factor * vector[e];
        }
    }

    /** The 1-norm. */
    public static double sumOfSizes(double[] vector) {
        double sum = 0;
        for (double value : vector) {
            sum += Math.abs(value);
        }
        return sum;
    }

    /** The dot product. */
    public static double dot(double[] a, double[] b) {
        return dot(a, b, a.length);
    }

    /** The dot product under weights, in two partial sums. */
    public static double dot(double[] weights, double[] a, double[] b) {
        int half = a.length / 2;
        double low = 0;
        double high = a.length % 2 == 0 ? 0 : weights[2 * half] * a[2 * half] * b[2 * half];
        for (int e = 0; e < half; e++) {
            low += weights[e] * a[e] * b[e];
            high += weights[half + e] * a[half + e] * b[half + e];
        }
        return low + high;
    }

    /** The dot product of the first entries, in four partial sums that the processor can add side by side. */
    public static double dot(double[] a, double[] b, int count) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int e = 0;
        for (; e < count - 3; e += 4) {
            s0 += a[e] * b[e];
            s1 += a[e + 1] * b[e + 1];
            s2 += a[e + 2] * b[e + 2];
            s3 += a[e + 3] * b[e + 3];
        }
        for (; e < count; e++) {
            s0 += a[e] * b[e];
        }
        return s0 + s1 + (s2 + s3);
    }
}
