package dev.greenkhorn.internal.solver;

/** Arithmetic on the vectors that the solvers keep on the host. */
public final class Vectors {
    private Vectors() {}

    /** Adds a multiple of a vector to another. */
    public static void add(double[] to, double factor, double[] vector) {
        add(to, factor, vector, 0, to.length);
    }

    static void add(double[] to, double factor, double[] vector, int first, int end) {
        for (int e = first; e < end; e++) {
            to[e] += factor * vector[e];
        }
    }

    /** A multiple of a vector, in a new array. */
    public static double[] scaled(double factor, double[] vector) {
        double[] multiple = new double[vector.length];
        add(multiple, factor, vector);
        return multiple;
    }

    /** The dot product. */
    public static double dot(double[] a, double[] b) {
        return dot(a, b, 0, a.length);
    }

    /** The dot product under weights, in two partial sums. */
    static double dot(double[] weights, double[] a, double[] b, int first, int end) {
        int half = (end - first) / 2;
        double low = 0;
        double high = (end - first) % 2 == 0 ? 0 : weights[end - 1] * a[end - 1] * b[end - 1];
        for (int e = first; e < first + half; e++) {
            low += weights[e] * a[e] * b[e];
            high += weights[half + e] * a[half + e] * b[half + e];
        }
        return low + high;
    }

    /** The dot product over a range, in four partial sums that the processor can add side by side. */
    public static double dot(double[] a, double[] b, int first, int end) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int e = first;
        for (; e < end - 3; e += 4) {
            s0 += a[e] * b[e];
            s1 += a[e + 1] * b[e + 1];
            s2 += a[e + 2] * b[e + 2];
            s3 += a[e + 3] * b[e + 3];
        }
        for (; e < end; e++) {
            s0 += a[e] * b[e];
        }
        return s0 + s1 + (s2 + s3);
    }
}
