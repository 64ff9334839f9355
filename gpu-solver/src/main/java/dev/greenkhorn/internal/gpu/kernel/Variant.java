package dev.greenkhorn.internal.gpu.kernel;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that is compiled into a kernel. Sizes, weights, η and the number of marginals are not, so that one compiled
 * kernel serves many solves.
 *
 * @param formula one of {@link BufferLayout}'s
 * @param fewDimensions whether the points have at most three coordinates
 * @param softwareExp whether single precision takes exponentials by a polynomial, as suits a device that is a CPU
 */
public record Variant(Real real, int formula, boolean fewDimensions, boolean softwareExp) {
    /** How the kernels read a variant's {@link #code}. */
    static final List<Map.Entry<String, String>> SETTINGS = List.of(
            Map.entry("FORMULA", "(variant & 7)"),
            Map.entry("FEW_DIMENSIONS", "((variant & 8) != 0)"),
            Map.entry("SKIPS_TILES", "((variant & 15) == 8)"),
            Map.entry("SOFTWARE_EXP", "((variant & 16) != 0)"));

    /** Every variant of one precision. */
    static List<Variant> all(Real real) {
        return IntStream.rangeClosed(BufferLayout.SQUARED, BufferLayout.MINKOWSKI).boxed()
                .flatMap(formula -> Stream.of(false, true).flatMap(few -> Stream.of(false, true)
                        .map(software -> new Variant(real, formula, few, software))))
                .toList();
    }

    /** The settings but the precision, in one number. */
    public int code() {
        return formula | (fewDimensions ? 8 : 0) | (softwareExp ? 16 : 0);
    }

    /** This variant without the settings that a kernel does not read, so that more solves share its compiled code. */
    public Variant of(Kernel kernel) {
        boolean readsFormula = kernel == Kernel.TABULATE_POWERS || kernel == Kernel.WEIGH_SLOPES
                || kernel == Kernel.SUM_ROWS
                || ((kernel == Kernel.SUM_POINTS || kernel == Kernel.TABULATE) && formula != BufferLayout.MINKOWSKI);
        return new Variant(real, readsFormula ? formula : 0,
                kernel == Kernel.SUM_POINTS && fewDimensions, softwareExp && real == Real.FLOAT);
    }
}
