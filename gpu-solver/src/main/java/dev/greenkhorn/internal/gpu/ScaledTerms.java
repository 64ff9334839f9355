package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Tuples;

/** For each point of each marginal the number factor·exp(level), which no η takes out of range. */
final class ScaledTerms {
    final double[][] levels;
    final double[][] factors;

    ScaledTerms(int[] shape) {
        levels = Tuples.zeros(shape);
        factors = Tuples.zeros(shape);
    }

    void set(int k, int j, double level, double factor) {
        levels[k][j] = level;
        factors[k][j] = factor;
    }

    /** Adds a term whose level is finite. */
    void add(int k, int j, double level, double factor) {
        double top = levels[k][j];
        if (top == Double.NEGATIVE_INFINITY) {
            set(k, j, level, factor);
        } else if (level > top) {
            set(k, j, level, factors[k][j] * Math.exp(top - level) + factor);
        } else {
            factors[k][j] += factor * Math.exp(level - top);
        }
    }

    /** The logarithm of a term that is not negative. */
    double log(int k, int j) {
        return levels[k][j] + Math.log(factors[k][j]);
    }
}
