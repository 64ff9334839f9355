package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.Tuples;

/** Finds the tuples of low reduced cost C − ⊕f of any number of marginals, a slice at a time. Safe to share. */
public interface TupleSifter {
    /** Receives tuples. */
    interface Sieve {
        /**
         * Takes a tuple, which it must copy to keep. The cost may differ from the cost's own by rounding.
         *
         * @return the ceiling from now on
         */
        double take(int[] tuple, double cost, double reduced);
    }

    /**
     * Offers each tuple through one point of the sifter's marginal whose reduced cost is below the ceiling. Their order
     * is always the same.
     */
    void sift(int point, Sieve sieve, double ceiling);

    /** A sifter for marginal k that reads a cost line by line. */
    static TupleSifter byLines(Cost cost, int k, double[][] potentials) {
        int last = potentials.length - (k == potentials.length - 1 ? 2 : 1);
        return (point, sieve, first) -> {
            double ceiling = first;
            CostLine line = new CostLine(cost, last);
            int[] index = new int[potentials.length];
            index[k] = point;
            do {
                double outer = 0;
                for (int l = 0; l < index.length; l++) {
                    outer += l == last ? 0 : potentials[l][index[l]];
                }
                line.through(index);
                for (int e = 0; e < line.size(); e++) {
                    index[last] = line.point(e);
                    double reduced = line.cost(e) - outer - potentials[last][index[last]];
                    if (reduced < ceiling) {
                        ceiling = sieve.take(index, line.cost(e), reduced);
                    }
                }
            } while (Tuples.next(index, cost.shape(), k, last));
        };
    }
}
