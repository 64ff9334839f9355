package dev.greenkhorn.internal.solver.greedy;

/**
 * Finds the k largest of n values in linear time, without sorting or allocating, by quickselect (Hoare, "Algorithm 65:
 * Find", 1961). Ties go to the lowest index.
 */
final class TopK {
    private final int[] chosen;
    private final double[] scratch;

    TopK(int length, int count) {
        chosen = new int[count];
        scratch = new double[count == 1 || count == length ? 0 : length];
    }

    /** Chooses, and returns the sum of the chosen values. */
    double select(double[] values) {
        if (chosen.length == 1) {
            int at = 0;
            double largest = values[0];
            for (int j = 1; j < values.length; j++) {
                if (values[j] > largest) {
                    largest = values[j];
                    at = j;
                }
            }
            chosen[0] = at;
            return largest;
        }
        double threshold = Double.NEGATIVE_INFINITY;
        if (chosen.length < values.length) {
            System.arraycopy(values, 0, scratch, 0, values.length);
            threshold = rank(scratch, chosen.length - 1);
        }
        int ties = chosen.length;
        for (double value : values) {
            ties -= value > threshold ? 1 : 0;
        }
        double sum = 0;
        int count = 0;
        for (int j = 0; j < values.length; j++) {
            if (values[j] > threshold || (values[j] == threshold && ties-- > 0)) {
                chosen[count++] = j;
                sum += values[j];
            }
        }
        return sum;
    }

    /** Copies the chosen indices, in ascending order, and returns how many they are. */
    int copyTo(int[] into) {
        System.arraycopy(chosen, 0, into, 0, chosen.length);
        return chosen.length;
    }

    /** log Σ exp, over the chosen values. */
    double logSumExp(double[] values) {
        double largest = -Double.MAX_VALUE;
        for (int j : chosen) {
            largest = Math.max(largest, values[j]);
        }
        double sum = 0;
        for (int j : chosen) {
            sum += Math.exp(values[j] - largest);
        }
        return largest + Math.log(sum);
    }

    /** The value that would stand at {@code place} in descending order, by Hoare's selection. */
    private static double rank(double[] values, int place) {
        int low = 0;
        int high = values.length - 1;
        int seed = 1;
        while (low < high) {
            // A scattered pivot, since scores often come in order.
            seed = seed * 1_664_525 + 1_013_904_223;
            double pivot = values[low + (seed >>> 1) % (high - low + 1)];
            int i = low;
            int j = high;
            while (i <= j) {
                while (values[i] > pivot) {
                    i++;
                }
                while (values[j] < pivot) {
                    j--;
                }
                if (i <= j) {
                    double held = values[i];
                    values[i++] = values[j];
                    values[j--] = held;
                }
            }
            high = place <= j ? j : high;
            low = place >= i ? i : low;
            if (place > j && place < i) {
                break;
            }
        }
        return values[place];
    }
}
