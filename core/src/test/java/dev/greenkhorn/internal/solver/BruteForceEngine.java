package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** An engine for small tests, which visits every entry of the plan and sums without logarithms. */
public class BruteForceEngine implements Engine {
    private final Instance instance;

    public BruteForceEngine(Instance instance) {
        this.instance = instance;
    }

    /** The entry of the plan exp(−C/η + ⊕v) ⊙ ⊗a at a tuple. */
    public double mass(Iterate iterate, int[] tuple) {
        double exponent = -instance.cost().at(tuple) / iterate.eta;
        for (int k = 0; k < tuple.length; k++) {
            exponent += iterate.potentials[k][tuple[k]] + instance.logWeights(k)[tuple[k]];
        }
        return Math.exp(exponent);
    }

    /** The marginals of the plan at the iterate's potentials. */
    public double[][] marginals(Iterate iterate) {
        double[][] sums = Tuples.zeros(instance.shape());
        int[] tuple = new int[sums.length];
        do {
            double mass = mass(iterate, tuple);
            for (int k = 0; k < tuple.length; k++) {
                sums[k][tuple[k]] += mass;
            }
        } while (Tuples.next(tuple, instance.shape()));
        return sums;
    }

    @Override
    public String name() {
        return "brute force";
    }

    @Override
    public void recompute(Iterate iterate) {
        double[][] sums = marginals(iterate);
        for (int k = 0; k < sums.length; k++) {
            for (int j = 0; j < sums[k].length; j++) {
                publish(iterate, k, j, sums[k][j]);
            }
        }
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        double[] sums = marginals(iterate)[k];
        Arrays.stream(points, 0, count).forEach(j -> publish(iterate, k, j, sums[j]));
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    /** Updates the other marginals by adding and subtracting, so they suffer cancellation as a real engine's do. */
    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        for (int point : Arrays.copyOf(batch, count)) {
            double growth = Math.expm1(-iterate.logRatios[k][point]);
            int[] tuple = new int[instance.marginals()];
            tuple[k] = point;
            do {
                for (int l = 0; l < tuple.length; l++) {
                    if (l != k) {
                        double before = instance.weights(l)[tuple[l]] * Math.exp(iterate.logRatios[l][tuple[l]]);
                        publish(iterate, l, tuple[l], before + growth * mass(iterate, tuple));
                    }
                }
            } while (Tuples.next(tuple, instance.shape(), k, -1));
            iterate.potentials[k][point] -= iterate.logRatios[k][point];
            publish(iterate, k, point, instance.weights(k)[point]);
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        recompute(iterate);
        double cost = 0;
        int[] tuple = new int[instance.marginals()];
        do {
            double mass = mass(iterate, tuple);
            cost += mass == 0 ? 0 : mass * instance.cost().at(tuple);
        } while (Tuples.next(tuple, instance.shape()));
        return cost;
    }

    @Override
    public void close() {}

    private void publish(Iterate iterate, int k, int j, double mass) {
        iterate.logRatios[k][j] = Math.log(mass / instance.weights(k)[j]);
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(iterate.logRatios[k][j]);
    }
}
