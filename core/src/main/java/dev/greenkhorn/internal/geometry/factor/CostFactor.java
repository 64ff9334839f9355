package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.internal.geometry.Cost;
import java.util.Arrays;

/**
 * A term of a cost that depends on two or more marginals.
 *
 * @param scope those marginals, in ascending order
 * @param cost has an axis for each. It is a table, or the ground cost between two clouds.
 */
public record CostFactor(int[] scope, Cost cost) {
    /** The axis of a marginal, or a negative number if the factor does not depend on it. */
    public int axisOf(int marginal) {
        return Arrays.binarySearch(scope, marginal);
    }

    /** Its entry at a tuple, which has a point of every marginal of the whole cost. */
    public double at(int[] tuple) {
        return cost.at(index(tuple));
    }

    /** Writes its entries along a marginal of its scope, whose place in the tuple is ignored. */
    public void line(int[] tuple, int marginal, double[] into) {
        int axis = axisOf(marginal);
        if (scope.length == 2) {
            cost.edgeLine(1 - axis, tuple[scope[1 - axis]], axis, into);
        } else {
            cost.line(index(tuple), axis, into);
        }
    }

    private int[] index(int[] tuple) {
        int[] index = new int[scope.length];
        for (int a = 0; a < index.length; a++) {
            index[a] = tuple[scope[a]];
        }
        return index;
    }
}
