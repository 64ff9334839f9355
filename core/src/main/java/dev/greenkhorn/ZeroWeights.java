package dev.greenkhorn;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Gives the points of zero weight, which engines never see, the potential that a vanishing weight would have. */
final class ZeroWeights {
    private ZeroWeights() {}

    /** The user's potentials at all points, from an engine's on the support. */
    static Potentials extend(Prepared prepared, double[][] potentials) {
        double[][] all = Tuples.zeros(prepared.fullCost().shape());
        for (int k = 0; k < all.length; k++) {
            int[] support = prepared.support()[k];
            for (int j = 0; j < support.length; j++) {
                all[k][support[j]] = prepared.potential(potentials, k, j);
            }
            if (support.length < all[k].length) {
                fill(prepared, potentials, k, all[k]);
            }
        }
        return Potentials.of(prepared.eta(), all);
    }

    /** v = −log Σ exp(−C/η + ⊕v) ⊗a, summed over the other marginals. */
    private static void fill(Prepared prepared, double[][] potentials, int k, double[] into) {
        int[][] support = prepared.support();
        int[] missing = IntStream.range(0, into.length).filter(j -> prepared.places()[k][j] < 0).toArray();
        double[] largest = new double[missing.length];
        Arrays.fill(largest, -Double.MAX_VALUE);
        double[] sums = new double[missing.length];
        double[] line = new double[into.length];
        int[] index = new int[support.length];
        int[] fullIndex = new int[support.length];
        do {
            double others = 0;
            for (int l = 0; l < index.length; l++) {
                if (l != k) {
                    fullIndex[l] = support[l][index[l]];
                    others += prepared.potential(potentials, l, index[l]) + prepared.instance().logWeights(l)[index[l]];
                }
            }
            prepared.fullCost().line(fullIndex, k, line);
            for (int p = 0; p < missing.length; p++) {
                double term = others - line[missing[p]] / prepared.eta();
                if (term > largest[p]) {
                    sums[p] = sums[p] * Math.exp(largest[p] - term) + 1;
                    largest[p] = term;
                } else {
                    sums[p] += Math.exp(term - largest[p]);
                }
            }
        } while (Tuples.next(index, prepared.instance().shape(), k, -1));
        for (int p = 0; p < missing.length; p++) {
            into[missing[p]] = sums[p] > 0 ? -(largest[p] + Math.log(sums[p])) : 0;
        }
    }
}
