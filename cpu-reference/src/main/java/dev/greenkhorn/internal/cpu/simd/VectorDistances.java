package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.DoubleVectorOps.SPECIES;
import static dev.greenkhorn.internal.cpu.simd.DoubleVectorOps.STEP;
import static jdk.incubator.vector.DoubleVector.broadcast;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * Distances for {@link DoubleVectorOps}. They subtract coordinates, since ‖x‖² + ‖y‖² − 2x·y cancels for near points.
 */
final class VectorDistances {
    private VectorDistances() {}

    static void squares3d(PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        DoubleVector x0 = broadcast(SPECIES, x.values[i]);
        DoubleVector x1 = broadcast(SPECIES, x.values[x.stride + i]);
        DoubleVector x2 = broadcast(SPECIES, x.values[2 * x.stride + i]);
        double[] values = y.values;
        int second = y.stride;
        int third = 2 * y.stride;
        for (int j = from; j < to; j += STEP) {
            DoubleVector d0 = DoubleVector.fromArray(SPECIES, values, j).sub(x0);
            DoubleVector d1 = DoubleVector.fromArray(SPECIES, values, second + j).sub(x1);
            DoubleVector d2 = DoubleVector.fromArray(SPECIES, values, third + j).sub(x2);
            d2.fma(d2, d1.fma(d1, d0.mul(d0))).intoArray(out, j);
        }
    }

    static void squares(PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector sum = DoubleVector.zero(SPECIES);
            for (int d = 0; d < x.dimension; d++) {
                DoubleVector gap = DoubleVector.fromArray(SPECIES, y.values, d * y.stride + j)
                        .sub(x.values[d * x.stride + i]);
                sum = gap.fma(gap, sum);
            }
            sum.intoArray(out, j);
        }
    }

    static void fourSquares(PaddedCloud x, int[] points, int at, PaddedCloud y, int from, int to, double[][] out) {
        double[] own = new double[4 * x.dimension];
        for (int e = 0; e < own.length; e++) {
            own[e] = x.values[e / 4 * x.stride + points[at + e % 4]];
        }
        double[] values = y.values;
        int stride = y.stride;
        for (int j = from; j < to; j += STEP) {
            DoubleVector s0 = DoubleVector.zero(SPECIES);
            DoubleVector s1 = s0;
            DoubleVector s2 = s0;
            DoubleVector s3 = s0;
            int place = j;
            for (int e = 0; e < own.length - 3; e += 4) {
                DoubleVector other = DoubleVector.fromArray(SPECIES, values, place);
                place += stride;
                DoubleVector g0 = other.sub(own[e]);
                DoubleVector g1 = other.sub(own[e + 1]);
                DoubleVector g2 = other.sub(own[e + 2]);
                DoubleVector g3 = other.sub(own[e + 3]);
                s0 = g0.fma(g0, s0);
                s1 = g1.fma(g1, s1);
                s2 = g2.fma(g2, s2);
                s3 = g3.fma(g3, s3);
            }
            s0.intoArray(out[0], j);
            s1.intoArray(out[1], j);
            s2.intoArray(out[2], j);
            s3.intoArray(out[3], j);
        }
    }

    static void cityblock(PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector sum = DoubleVector.zero(SPECIES);
            for (int d = 0; d < x.dimension; d++) {
                sum = sum.add(DoubleVector.fromArray(SPECIES, y.values, d * y.stride + j)
                        .sub(x.values[d * x.stride + i]).abs());
            }
            sum.intoArray(out, j);
        }
    }

    static void chebyshev(PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector largest = DoubleVector.zero(SPECIES);
            for (int d = 0; d < x.dimension; d++) {
                DoubleVector gap = DoubleVector.fromArray(SPECIES, y.values, d * y.stride + j)
                        .sub(x.values[d * x.stride + i]).abs();
                largest = largest.blend(gap, largest.lt(gap));
            }
            largest.intoArray(out, j);
        }
    }

    /** Each difference is divided by the largest before it is raised, so that no order takes it out of range. */
    static void minkowski(PaddedCloud x, int i, PaddedCloud y, double order, int from, int to, double[] out) {
        chebyshev(x, i, y, from, to, out);
        int length = SPECIES.loopBound(to - from + STEP - 1);
        double[] terms = new double[length];
        double[] sums = new double[length];
        for (int d = 0; d < x.givenDimension; d++) {
            shares(x.values[d * x.stride + i], y.values, d * y.stride + from, out, from, terms);
            VectorPowers.raise(terms, order, 0, length);
            for (int j = 0; j < length; j++) {
                sums[j] += terms[j];
            }
        }
        VectorPowers.raise(sums, 1 / order, 0, length);
        for (int j = 0; j < length; j += STEP) {
            DoubleVector.fromArray(SPECIES, out, from + j).mul(DoubleVector.fromArray(SPECIES, sums, j))
                    .intoArray(out, from + j);
        }
    }

    /** Writes each |y − x| as a share of the largest difference. Between equal points every share is 1. */
    private static void shares(double x, double[] y, int start, double[] largest, int from, double[] out) {
        for (int j = 0; j < out.length; j += STEP) {
            DoubleVector gap = DoubleVector.fromArray(SPECIES, y, start + j).sub(x).abs();
            DoubleVector most = DoubleVector.fromArray(SPECIES, largest, from + j);
            broadcast(SPECIES, 1).blend(gap.div(most), gap.lt(most)).intoArray(out, j);
        }
    }

    static void root(double[] sums, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector.fromArray(SPECIES, sums, j).sqrt().intoArray(sums, j);
        }
    }

    static void inverseRoot(double[] sums, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            broadcast(SPECIES, 1).div(DoubleVector.fromArray(SPECIES, sums, j).sqrt()).intoArray(sums, j);
        }
    }

    /** asin(h) = h·P(h²) up to h = 1/2, and π/2 − 2·asin(√((1 − h)/2)) above. */
    static void arc(double[] sums, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector half = DoubleVector.fromArray(SPECIES, sums, j).sqrt().mul(0.5).min(1);
            VectorMask<Double> low = half.lt(0.5);
            DoubleVector h = half.fma(broadcast(SPECIES, -0.5), broadcast(SPECIES, 0.5)).sqrt().blend(half, low);
            DoubleVector z = h.mul(h);
            DoubleVector angle = z.mul(0.031879621400812845).add(-0.016187392271599137)
                    .fma(z, broadcast(SPECIES, 0.01951346825125217))
                    .fma(z, broadcast(SPECIES, 0.006529302004736568))
                    .fma(z, broadcast(SPECIES, 0.012170138592391726))
                    .fma(z, broadcast(SPECIES, 0.01388484282640208))
                    .fma(z, broadcast(SPECIES, 0.01735977964134998))
                    .fma(z, broadcast(SPECIES, 0.022371749733164054))
                    .fma(z, broadcast(SPECIES, 0.03038195969768514))
                    .fma(z, broadcast(SPECIES, 0.044642856805998936))
                    .fma(z, broadcast(SPECIES, 0.07500000000385201))
                    .fma(z, broadcast(SPECIES, 0.16666666666664942))
                    .fma(z, broadcast(SPECIES, 1)).mul(h);
            angle.fma(broadcast(SPECIES, -2), broadcast(SPECIES, Math.PI / 2)).blend(angle, low).intoArray(sums, j);
        }
    }
}
