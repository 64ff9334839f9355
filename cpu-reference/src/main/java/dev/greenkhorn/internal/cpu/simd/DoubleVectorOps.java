package dev.greenkhorn.internal.cpu.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;

import java.util.Optional;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The inner loops on the Vector API.
 *
 * <p>Each loop is written out whole: a vector passed to a method that is not inlined gets boxed. None uses the API's
 * own exp, log or sum over lanes, whose bits change when the JIT compiler takes over. The polynomials interpolate at
 * Chebyshev nodes, with relative errors of 3e-16 or less.
 */
final class DoubleVectorOps implements VectorOps {
    static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() * 2 > PAD
            ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    static final int STEP = SPECIES.length();

    private static final VectorSpecies<Long> LONGS = SPECIES.withLanes(long.class);
    /** Adding this rounds a double to an integer, which lands in its low bits. */
    private static final double ROUND = 0x1.8p52;
    /**
     * Taking the minimum with this, as a pair of ints, clamps a double to LIMIT. That is far cheaper than a
     * floating-point minimum.
     */
    private static final long CEILING = Double.doubleToLongBits(LIMIT) | Integer.MAX_VALUE;
    /** A value below this came from an exponent that was clamped. */
    private static final double CLAMPED = Math.scalb(1.0, 1 - LIMIT);
    private static final long SQRT_HALF = Double.doubleToLongBits(Math.sqrt(0.5));
    private static final double LN_2 = Math.log(2);

    /** Whether the processor has fused multiply-add, as AVX2 and 64-bit ARM do. Vector code is very slow without. */
    static boolean suitsProcessor() {
        return IntVector.SPECIES_PREFERRED.vectorBitSize() >= 256
                || (STEP >= 2 && "aarch64".equals(System.getProperty("os.arch")));
    }

    @Override
    public String name() {
        return SPECIES.vectorBitSize() + "-bit vectors";
    }

    @Override
    public boolean isVector() {
        return true;
    }

    @Override
    public Optional<FloatOps> floats() {
        return Optional.of(new FloatVectorOps());
    }

    @Override
    public void differences(CostLoops loops, PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        switch (loops.terms()) {
            case SQUARES -> {
                if (x.dimension == PaddedCloud.MIN_DIMENSION) {
                    VectorDistances.squares3d(x, i, y, from, to, out);
                } else {
                    VectorDistances.squares(x, i, y, from, to, out);
                }
            }
            case ABSOLUTE_VALUES -> VectorDistances.cityblock(x, i, y, from, to, out);
            case LARGEST -> VectorDistances.chebyshev(x, i, y, from, to, out);
            case NORM -> VectorDistances.minkowski(x, i, y, loops.groundCost().base().order(), from, to, out);
            case GENERAL -> new ScalarOps().differences(loops, x, i, y, from, to, out);
        }
    }

    @Override
    public void squares(PaddedCloud x, int[] points, int at, PaddedCloud y, int from, int to, double[][] out) {
        VectorDistances.fourSquares(x, points, at, y, from, to, out);
    }

    @Override
    public void finish(CostLoops loops, double[] sums, int from, int to) {
        switch (loops.finish()) {
            case ROOT -> VectorDistances.root(sums, from, to);
            case INVERSE_ROOT -> VectorDistances.inverseRoot(sums, from, to);
            case ARC -> VectorDistances.arc(sums, from, to);
            case POWER -> {
                finish(CostLoops.of(loops.groundCost().base()), sums, from, to);
                VectorPowers.raise(sums, loops.groundCost().power(), from, to);
            }
            case GENERAL -> new ScalarOps().finish(loops, sums, from, to);
            case NONE -> { }
        }
    }

    @Override
    public double exp(double[] cost, double scale, double[] u, double shift, int from, int to, double[] out,
            double[] laneSums) {
        IntVector ceiling = LongVector.broadcast(LONGS, CEILING).reinterpretAsInts();
        DoubleVector slope = broadcast(SPECIES, -scale);
        for (int j = from; j < to; j += STEP) {
            DoubleVector.fromArray(SPECIES, cost, j).fma(slope, DoubleVector.fromArray(SPECIES, u, j))
                    .add(shift).reinterpretAsInts().min(ceiling).reinterpretAsDoubles()
                    .neg().reinterpretAsInts().min(ceiling).reinterpretAsDoubles().intoArray(out, j);
        }
        return powersOfHalf(out, from, to, laneSums);
    }

    @Override
    public double expOfSquares3d(PaddedCloud x, int i, PaddedCloud y, double scale, double[] u, double shift,
            int from, int to, double[] out, double[] laneSums) {
        IntVector ceiling = LongVector.broadcast(LONGS, CEILING).reinterpretAsInts();
        DoubleVector slope = broadcast(SPECIES, -scale);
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
            d2.fma(d2, d1.fma(d1, d0.mul(d0))).fma(slope, DoubleVector.fromArray(SPECIES, u, j))
                    .add(shift).reinterpretAsInts().min(ceiling).reinterpretAsDoubles()
                    .neg().reinterpretAsInts().min(ceiling).reinterpretAsDoubles().intoArray(out, j);
        }
        return powersOfHalf(out, from, to, laneSums);
    }

    /**
     * Replaces each t by 2⁻ᵗ, and returns the sum. The processor overlaps only short chains of dependent operations,
     * so this is a loop of its own, and the polynomial is in Estrin's form (PassBenchmark).
     */
    private static double powersOfHalf(double[] out, int from, int to, double[] laneSums) {
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int j = from; j < to; j += STEP) {
            DoubleVector t = DoubleVector.fromArray(SPECIES, out, j);
            DoubleVector whole = t.add(ROUND);
            DoubleVector f = t.sub(whole.sub(ROUND));
            DoubleVector z = f.mul(f);
            DoubleVector w = z.mul(z);
            DoubleVector low = f.fma(broadcast(SPECIES, -0.05550410866444772), broadcast(SPECIES, 0.24022650695910097))
                    .fma(z, f.fma(broadcast(SPECIES, -0.69314718055995), broadcast(SPECIES, 1)));
            DoubleVector middle = f
                    .fma(broadcast(SPECIES, -1.5252657260200837e-05), broadcast(SPECIES, 0.0001540353044173605))
                    .fma(z, f.fma(broadcast(SPECIES, -0.0013333558230164974),
                            broadcast(SPECIES, 0.009618129107606888)));
            DoubleVector high = f
                    .fma(broadcast(SPECIES, -1.0208690299958306e-07), broadcast(SPECIES, 1.321544258792169e-06));
            DoubleVector p = z.fma(broadcast(SPECIES, 7.072585949269223e-09), high).fma(w, middle).fma(w, low);
            DoubleVector e = p.reinterpretAsLongs()
                    .sub(whole.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52)).reinterpretAsDoubles();
            e.intoArray(out, j);
            sum = sum.add(e);
        }
        sum.intoArray(laneSums, 0);
        return total(laneSums);
    }

    @Override
    public double largest(double[] cost, double scale, double[] u, int from, int to) {
        DoubleVector slope = broadcast(SPECIES, -scale);
        DoubleVector largest = broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        for (int j = from; j < to; j += STEP) {
            DoubleVector t = DoubleVector.fromArray(SPECIES, cost, j).fma(slope, DoubleVector.fromArray(SPECIES, u, j));
            largest = largest.blend(t, largest.lt(t));
        }
        return largest.reduceLanes(VectorOperators.MAX);
    }

    @Override
    public double massTimesCost(double[] mass, double[] cost, int from, int to, double[] laneSums) {
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int j = from; j < to; j += STEP) {
            DoubleVector e = DoubleVector.fromArray(SPECIES, mass, j);
            sum = sum.add(e.mul(DoubleVector.fromArray(SPECIES, cost, j).blend(0, e.lt(CLAMPED))));
        }
        sum.intoArray(laneSums, 0);
        return total(laneSums);
    }

    @Override
    public void add(double[] a, double scale, double[] b, int from, int to, double[] out) {
        DoubleVector factor = broadcast(SPECIES, scale);
        for (int j = from; j < to; j += STEP) {
            DoubleVector.fromArray(SPECIES, b, j).fma(factor, DoubleVector.fromArray(SPECIES, a, j)).intoArray(out, j);
        }
    }

    @Override
    public void addFour(double[] sums, double[] scales, double[][] rows, int from, int to) {
        DoubleVector s0 = broadcast(SPECIES, scales[0]);
        DoubleVector s1 = broadcast(SPECIES, scales[1]);
        DoubleVector s2 = broadcast(SPECIES, scales[2]);
        DoubleVector s3 = broadcast(SPECIES, scales[3]);
        double[] r0 = rows[0];
        double[] r1 = rows[1];
        double[] r2 = rows[2];
        double[] r3 = rows[3];
        for (int j = from; j < to; j += STEP) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, r0, j).fma(s0, DoubleVector.fromArray(SPECIES, sums, j));
            sum = DoubleVector.fromArray(SPECIES, r1, j).fma(s1, sum);
            sum = DoubleVector.fromArray(SPECIES, r2, j).fma(s2, sum);
            DoubleVector.fromArray(SPECIES, r3, j).fma(s3, sum).intoArray(sums, j);
        }
    }

    @Override
    public boolean update(int size, double[] weights, double[] gains, double floor, double[] ratios,
            double[] logRatios, double[] scores) {
        boolean anyNaN = ratios(weights, ratios, gains, floor);
        reduce(ratios, logRatios, scores);
        logarithms(weights, ratios, logRatios, scores);
        return anyNaN;
    }

    private static boolean ratios(double[] weights, double[] ratios, double[] gains, double floor) {
        boolean anyNaN = false;
        for (int j = 0; j < ratios.length; j += STEP) {
            DoubleVector a = DoubleVector.fromArray(SPECIES, weights, j);
            DoubleVector ratio = DoubleVector.fromArray(SPECIES, gains, j).div(a)
                    .add(DoubleVector.fromArray(SPECIES, ratios, j));
            VectorMask<Double> inRange = ratio.mul(a).compare(VectorOperators.GT, floor)
                    .and(ratio.compare(VectorOperators.GT, MIN_RATIO))
                    .and(ratio.lt(MAX_RATIO));
            anyNaN |= !inRange.allTrue();
            broadcast(SPECIES, Double.NaN).blend(ratio, inRange).intoArray(ratios, j);
        }
        return anyNaN;
    }

    /**
     * With ratio = 2ᵉ·m, writes e·ln 2 and s = (m − 1)/(m + 1). NaN stays NaN. This is a separate loop for the same
     * reason as {@link #powersOfHalf}.
     */
    private static void reduce(double[] ratios, double[] wholes, double[] quotients) {
        for (int j = 0; j < ratios.length; j += STEP) {
            DoubleVector ratio = DoubleVector.fromArray(SPECIES, ratios, j);
            LongVector biased = ratio.reinterpretAsLongs().add((1023L << 52) - SQRT_HALF);
            biased.lanewise(VectorOperators.LSHR, 52).add(Double.doubleToRawLongBits(ROUND)).reinterpretAsDoubles()
                    .sub(ROUND + 1023).fma(broadcast(SPECIES, LN_2), ratio.sub(ratio)).intoArray(wholes, j);
            DoubleVector m = biased.and((1L << 52) - 1).add(SQRT_HALF).reinterpretAsDoubles();
            m.sub(1).div(m.add(1)).intoArray(quotients, j);
        }
    }

    /** Replaces what {@link #reduce} wrote by the logarithm, e·ln 2 + 2·atanh(s), and the score. */
    private static void logarithms(double[] weights, double[] ratios, double[] logRatios, double[] scores) {
        for (int j = 0; j < ratios.length; j += STEP) {
            DoubleVector s = DoubleVector.fromArray(SPECIES, scores, j);
            DoubleVector z = s.mul(s);
            DoubleVector w = z.mul(z);
            DoubleVector high = z.fma(broadcast(SPECIES, 0.14809857144897), broadcast(SPECIES, 0.153125141119238))
                    .fma(w, z.fma(broadcast(SPECIES, 0.18183632204378253), broadcast(SPECIES, 0.22222197047088985)));
            DoubleVector low = z.fma(broadcast(SPECIES, 0.2857142876073187), broadcast(SPECIES, 0.3999999999930194))
                    .fma(w, z.fma(broadcast(SPECIES, 0.6666666666666765), broadcast(SPECIES, 2)));
            DoubleVector x = high.fma(w.mul(w), low).fma(s, DoubleVector.fromArray(SPECIES, logRatios, j));
            x.intoArray(logRatios, j);
            DoubleVector.fromArray(SPECIES, ratios, j).sub(1).sub(x).abs()
                    .mul(DoubleVector.fromArray(SPECIES, weights, j)).intoArray(scores, j);
        }
    }

    private static double total(double[] laneSums) {
        double sum = 0;
        for (int lane = 0; lane < STEP; lane++) {
            sum += laneSums[lane];
        }
        return sum;
    }
}
