package dev.greenkhorn;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * The proof that a problem has no plan: some points weigh more than all the partners that their finite costs allow. It
 * is a small set that violates Hall's condition. A problem may have others too. Immutable.
 *
 * @param points the points that cannot all be served
 * @param partners every point of one other marginal that has weight and is allowed with any of them
 */
public record Bottleneck(Group points, Group partners) implements Serializable {
    private static final int MOST_NAMED = 8;
    private static final int LEAST_DIGITS = 6;
    private static final int MOST_DIGITS = 17;

    /**
     * Some points of one marginal.
     *
     * @param marginal the marginal, counted from 0
     * @param name what messages call that marginal
     * @param indices the points, counted from 0, in ascending order
     * @param mass their total weight, after any scaling of the marginals to one total
     */
    public record Group(int marginal, String name, List<Integer> indices, double mass) implements Serializable {
        /**
         * Keeps a copy of the list.
         *
         * @param marginal the marginal, counted from 0
         * @param name what messages call that marginal
         * @param indices the points, counted from 0, in ascending order
         * @param mass their total weight
         */
        public Group {
            indices = List.copyOf(indices);
        }

        private String describe(int first, IntFunction<String> labels, int digits) {
            String named = indices.stream().limit(MOST_NAMED)
                    .map(j -> (j + first) + (labels.apply(j).isEmpty() ? "" : " (" + labels.apply(j) + ")"))
                    .collect(Collectors.joining(", "));
            String rest = indices.size() > MOST_NAMED ? " and " + (indices.size() - MOST_NAMED) + " more" : "";
            return indices.size() == 1 ? "point " + named + " of " + name + " has weight " + figure(digits)
                    : "points " + named + rest + " of " + name + " have total weight " + figure(digits);
        }

        private String figure(int digits) {
            BigDecimal rounded = new BigDecimal(mass, new MathContext(digits)).stripTrailingZeros();
            return mass > 1e-6 && mass < 1e15 ? rounded.toPlainString() : rounded.toString();
        }
    }

    /**
     * Says this in a sentence, which counts points from 1 and names only the first few.
     *
     * @param pointLabels the label to show beside a point, by its index from 0, or an empty string for none
     * @param partnerLabels the same for a partner
     * @return the sentence, without a capital or a full stop
     */
    public String describe(IntFunction<String> pointLabels, IntFunction<String> partnerLabels) {
        return describe(1, pointLabels, partnerLabels);
    }

    /** The same, counting points from {@code first}. */
    String describe(int first, IntFunction<String> pointLabels, IntFunction<String> partnerLabels) {
        int digits = LEAST_DIGITS;
        while (digits < MOST_DIGITS && points.figure(digits).equals(partners.figure(digits))) {
            digits++;
        }
        String whose = points.indices.size() == 1 ? "its" : "their";
        return points.describe(first, pointLabels, digits) + ", but " + (partners.indices.isEmpty()
                ? whose + " cost is infinite with every partner that has weight"
                : whose + " only allowed partner" + (partners.indices.size() == 1 ? " weighs" : "s weigh") + " less: "
                        + partners.describe(first, partnerLabels, digits));
    }

    @Override
    public String toString() {
        return describe(j -> "", j -> "");
    }
}
