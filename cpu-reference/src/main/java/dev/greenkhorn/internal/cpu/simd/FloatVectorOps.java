package dev.greenkhorn.internal.cpu.simd;

import static jdk.incubator.vector.FloatVector.broadcast;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The single-precision loops on the Vector API, written as {@link DoubleVectorOps} explains. */
final class FloatVectorOps implements FloatOps {
    private static final VectorSpecies<Float> SPECIES = DoubleVectorOps.SPECIES.withLanes(float.class);
    private static final int STEP = SPECIES.length();
    private static final float ROUND = 0x1.8p23f;
    private static final int CEILING = Float.floatToIntBits(LIMIT);

    @Override
    public void squares3d(FloatCloud x, int i, FloatCloud cloud, int from, int to, float[] out) {
        FloatVector x0 = broadcast(SPECIES, x.values[i]);
        FloatVector x1 = broadcast(SPECIES, x.values[x.stride + i]);
        FloatVector x2 = broadcast(SPECIES, x.values[2 * x.stride + i]);
        float[] y = cloud.values;
        int yStride = cloud.stride;
        int third = 2 * yStride;
        for (int j = from; j < to; j += STEP) {
            FloatVector d0 = FloatVector.fromArray(SPECIES, y, j).sub(x0);
            FloatVector d1 = FloatVector.fromArray(SPECIES, y, yStride + j).sub(x1);
            FloatVector d2 = FloatVector.fromArray(SPECIES, y, third + j).sub(x2);
            d2.fma(d2, d1.fma(d1, d0.mul(d0))).intoArray(out, j);
        }
    }

    @Override
    public void fourSquares(float[] own, FloatCloud cloud, int from, int to, float[][] out) {
        float[] y = cloud.values;
        int stride = cloud.stride;
        for (int j = from; j < to; j += STEP) {
            FloatVector s0 = FloatVector.zero(SPECIES);
            FloatVector s1 = s0;
            FloatVector s2 = s0;
            FloatVector s3 = s0;
            int place = j;
            for (int e = 0; e < own.length - 3; e += 4) {
                FloatVector other = FloatVector.fromArray(SPECIES, y, place);
                place += stride;
                FloatVector g0 = other.sub(own[e]);
                FloatVector g1 = other.sub(own[e + 1]);
                FloatVector g2 = other.sub(own[e + 2]);
                FloatVector g3 = other.sub(own[e + 3]);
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

    @Override
    public void root(float[] sums, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            FloatVector.fromArray(SPECIES, sums, j).sqrt().intoArray(sums, j);
        }
    }

    @Override
    public double exp(float[] cost, float scale, float[] u, float shift, int from, int to, float[] out,
            float[] laneSums) {
        FloatVector slope = broadcast(SPECIES, -scale);
        for (int j = from; j < to; j += STEP) {
            FloatVector.fromArray(SPECIES, cost, j).fma(slope, FloatVector.fromArray(SPECIES, u, j))
                    .add(shift).reinterpretAsInts().min(CEILING).reinterpretAsFloats()
                    .neg().reinterpretAsInts().min(CEILING).reinterpretAsFloats().intoArray(out, j);
        }
        return powersOfHalf(out, from, to, laneSums);
    }

    /** Replaces each t by 2⁻ᵗ, and returns the sum. */
    private static double powersOfHalf(float[] out, int from, int to, float[] laneSums) {
        FloatVector sum = FloatVector.zero(SPECIES);
        for (int j = from; j < to; j += STEP) {
            FloatVector t = FloatVector.fromArray(SPECIES, out, j);
            FloatVector whole = t.add(ROUND);
            FloatVector f = t.sub(whole.sub(ROUND));
            FloatVector z = f.mul(f);
            FloatVector p = f.fma(broadcast(SPECIES, -0.0013390863f), broadcast(SPECIES, 0.009676032f))
                    .fma(z, f.fma(broadcast(SPECIES, -0.05550357f), broadcast(SPECIES, 0.24022107f)))
                    .fma(z, f.fma(broadcast(SPECIES, -0.6931472f), broadcast(SPECIES, 1.0000001f)));
            FloatVector e = p.reinterpretAsInts()
                    .sub(whole.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23)).reinterpretAsFloats();
            e.intoArray(out, j);
            sum = sum.add(e);
        }
        sum.intoArray(laneSums, 0);
        return total(laneSums, 0);
    }

    @Override
    public float largest(float[] cost, float scale, float[] u, int from, int to) {
        FloatVector slope = broadcast(SPECIES, -scale);
        FloatVector largest = broadcast(SPECIES, Float.NEGATIVE_INFINITY);
        for (int j = from; j < to; j += STEP) {
            FloatVector t = FloatVector.fromArray(SPECIES, cost, j).fma(slope, FloatVector.fromArray(SPECIES, u, j));
            largest = largest.blend(t, largest.lt(t));
        }
        return largest.reduceLanes(VectorOperators.MAX);
    }

    @Override
    public void dotFour(float[][] rows, float[] vector, int from, int to, double[] totals, float[] laneSums) {
        FloatVector s0 = FloatVector.zero(SPECIES);
        FloatVector s1 = s0;
        FloatVector s2 = s0;
        FloatVector s3 = s0;
        float[] r0 = rows[0];
        float[] r1 = rows[1];
        float[] r2 = rows[2];
        float[] r3 = rows[3];
        for (int j = from; j < to; j += STEP) {
            FloatVector w = FloatVector.fromArray(SPECIES, vector, j);
            s0 = FloatVector.fromArray(SPECIES, r0, j).fma(w, s0);
            s1 = FloatVector.fromArray(SPECIES, r1, j).fma(w, s1);
            s2 = FloatVector.fromArray(SPECIES, r2, j).fma(w, s2);
            s3 = FloatVector.fromArray(SPECIES, r3, j).fma(w, s3);
        }
        s0.intoArray(laneSums, 0);
        s1.intoArray(laneSums, STEP);
        s2.intoArray(laneSums, 2 * STEP);
        s3.intoArray(laneSums, 3 * STEP);
        for (int r = 0; r < totals.length; r++) {
            totals[r] += total(laneSums, r * STEP);
        }
    }

    private static double total(float[] laneSums, int from) {
        double total = 0;
        for (int lane = 0; lane < STEP; lane++) {
            total += laneSums[from + lane];
        }
        return total;
    }

    @Override
    public void addFour(float[] sums, float[] scales, float[][] rows, int from, int to) {
        FloatVector s0 = broadcast(SPECIES, scales[0]);
        FloatVector s1 = broadcast(SPECIES, scales[1]);
        FloatVector s2 = broadcast(SPECIES, scales[2]);
        FloatVector s3 = broadcast(SPECIES, scales[3]);
        float[] r0 = rows[0];
        float[] r1 = rows[1];
        float[] r2 = rows[2];
        float[] r3 = rows[3];
        for (int j = from; j < to; j += STEP) {
            FloatVector sum = FloatVector.fromArray(SPECIES, r0, j).fma(s0, FloatVector.fromArray(SPECIES, sums, j));
            sum = FloatVector.fromArray(SPECIES, r1, j).fma(s1, sum);
            sum = FloatVector.fromArray(SPECIES, r2, j).fma(s2, sum);
            FloatVector.fromArray(SPECIES, r3, j).fma(s3, sum).intoArray(sums, j);
        }
    }
}
