package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;

/** The plans that a solve starts from. Each has a mass of 1. */
final class Couplings {
    private Couplings() {}

    /** The product of two sets of weights that each total 1. */
    record Product(double[] first, double[] second) implements Coupling {
        @Override
        public double[] marginal(int k) {
            return k == 0 ? first : second;
        }

        @Override
        public double[][] apply(double[][] values) {
            double[] mean = new double[values[0].length];
            for (int j = 0; j < second.length; j++) {
                Vectors.add(mean, second[j], values[j]);
            }
            return Arrays.stream(first).mapToObj(weight -> Vectors.scaled(weight, mean)).toArray(double[][]::new);
        }

        @Override
        public double[] toArray() {
            double[] plan = new double[Math.multiplyExact(first.length, second.length)];
            Arrays.setAll(plan, e -> first[e / second.length] * second[e % second.length]);
            return plan;
        }
    }

    /** A user's matrix, divided by its total. */
    record Given(CostTensor matrix, double total, double[][] marginals) implements Coupling {
        static Given of(CostTensor matrix) {
            double[][] sums = {new double[matrix.shape()[0]], new double[matrix.shape()[1]]};
            visit(matrix, (i, j, mass) -> {
                if (!(mass >= 0 && Double.isFinite(mass))) {
                    throw new InvalidProblemException("the start has the entry " + mass
                            + "; a plan's entries must be finite and not negative");
                }
                sums[0][i] += mass;
                sums[1][j] += mass;
            });
            double total = Arrays.stream(sums[0]).sum();
            if (!(total >= Double.MIN_NORMAL && Double.isFinite(total))) {
                throw new InvalidProblemException("the start totals " + total + "; that must be positive and finite");
            }
            return new Given(matrix, total,
                    new double[][] {Vectors.scaled(1 / total, sums[0]), Vectors.scaled(1 / total, sums[1])});
        }

        @Override
        public double[] marginal(int k) {
            return marginals[k];
        }

        @Override
        public double[][] apply(double[][] values) {
            double[][] product = new double[marginals[0].length][values[0].length];
            visit(matrix, (i, j, mass) -> Vectors.add(product[i], mass / total, values[j]));
            return product;
        }

        @Override
        public double[] toArray() {
            double[] plan = new double[Math.multiplyExact(marginals[0].length, marginals[1].length)];
            visit(matrix, (i, j, mass) -> plan[i * marginals[1].length + j] = mass / total);
            return plan;
        }

        private static void visit(CostTensor matrix, CostTensor.EntryVisitor visitor) {
            if (matrix.isSparse()) {
                matrix.forEachStored(visitor);
                return;
            }
            int[] shape = matrix.shape();
            double[] row = new double[shape[1]];
            for (int i = 0; i < shape[0]; i++) {
                matrix.read((long) i * row.length, row.length, row, 0);
                for (int j = 0; j < row.length; j++) {
                    visitor.visit(i, j, row[j]);
                }
            }
        }
    }
}
