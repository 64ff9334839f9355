package dev.greenkhorn;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * How many points of a marginal one step projects, which the paper calls τ. Immutable.
 * A larger size than the marginal has means all of it.
 */
public final class Batch {
    private static final Batch AUTO = new Batch(new int[0], 0);

    private final int[] sizes;
    private final double percent;

    private Batch(int[] sizes, double percent) {
        this.sizes = sizes;
        this.percent = percent;
    }

    /**
     * Leaves the size to the solver. It takes 25% under {@link Method#GREEDY} if the problem is balanced, and otherwise
     * whole marginals.
     *
     * @return the default batch
     */
    public static Batch auto() {
        return AUTO;
    }

    /**
     * Gives the size as a number of points.
     *
     * @param sizes one size for all marginals, or one for each
     * @return the batch
     * @throws InvalidProblemException if there is no size, or one is below 1
     */
    public static Batch of(int... sizes) {
        if (sizes.length == 0 || Arrays.stream(sizes).anyMatch(size -> size < 1)) {
            throw new InvalidProblemException(Setting.BATCH,
                    "batch sizes must be 1 or more, not " + Arrays.toString(sizes));
        }
        return new Batch(sizes.clone(), 0);
    }

    /**
     * Gives the size as a share of each marginal: τ_k = ⌈n_k · percent / 100⌉.
     *
     * @param percent the share, above 0 and at most 100
     * @return the batch
     * @throws InvalidProblemException if the share is outside that range
     */
    public static Batch percent(double percent) {
        if (!(percent > 0 && percent <= 100)) {
            throw new InvalidProblemException(Setting.BATCH,
                    "a batch must be above 0% and at most 100%, not " + percent + "%");
        }
        return new Batch(new int[0], percent);
    }

    /**
     * Reads a batch as {@link #toString} writes it.
     *
     * @param text {@code auto}, a size such as {@code 1}, sizes such as {@code 3,4,2}, or a share such as {@code 25%}
     * @return the batch
     * @throws InvalidProblemException if the text is none of these
     */
    public static Batch parse(String text) {
        if (text.equalsIgnoreCase("auto")) {
            return auto();
        } else if (text.matches("(\\d+\\.?\\d*|\\.\\d+)%")) {
            return percent(Double.parseDouble(text.substring(0, text.length() - 1)));
        } else if (text.matches("\\d{1,9}(, ?\\d{1,9})*")) {
            return of(Arrays.stream(text.split(", ?", -1)).mapToInt(Integer::parseInt).toArray());
        }
        throw new InvalidProblemException(Setting.BATCH, Setting.BATCH, " cannot use '" + text
                + "': give a size such as 1, one for each marginal such as 3,4,2, a share such as 25%, or auto");
    }

    /** {@return whether the choice is left to the solver} */
    public boolean isAuto() {
        return sizes.length == 0 && percent == 0;
    }

    /** The size for each marginal of this shape. */
    int[] sizes(int[] shape, Method method, boolean balanced) {
        if (isAuto()) {
            return percent(method == Method.GREEDY && balanced ? 25 : 100).sizes(shape, method, balanced);
        }
        if (sizes.length > 1 && sizes.length != shape.length) {
            throw new InvalidProblemException(Setting.BATCH,
                    "the batch " + this + " has " + sizes.length + " sizes for " + shape.length + " marginals");
        }
        int[] chosen = new int[shape.length];
        Arrays.setAll(chosen, k -> Math.min(shape[k], percent > 0 ? share(shape[k]) : sizes[k % sizes.length]));
        return chosen;
    }

    /** In decimal, so that 7% of 100 is 7 and not 8. */
    private int share(int size) {
        return BigDecimal.valueOf(percent).multiply(BigDecimal.valueOf(size)).movePointLeft(2)
                .setScale(0, RoundingMode.CEILING).intValue();
    }

    @Override
    public String toString() {
        if (percent > 0) {
            return BigDecimal.valueOf(percent).stripTrailingZeros().toPlainString() + "%";
        }
        return isAuto() ? "auto" : Arrays.stream(sizes).mapToObj(Integer::toString).collect(Collectors.joining(","));
    }
}
