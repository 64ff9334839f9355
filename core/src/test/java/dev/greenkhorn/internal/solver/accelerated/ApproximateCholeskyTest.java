package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.internal.solver.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Compares the factor with the matrix, whose products are summed edge by edge. */
class ApproximateCholeskyTest {
    private record Edge(int from, int to, double weight) {}

    private final Random random = new Random(1);

    private static ApproximateCholesky factor(double[] diagonal, List<Edge> edges) {
        ApproximateCholesky factor = new ApproximateCholesky(diagonal.clone());
        edges.forEach(edge -> factor.addEdge(edge.from, edge.to, edge.weight));
        factor.eliminate();
        return factor;
    }

    private static double[] times(double[] diagonal, List<Edge> edges, double[] vector) {
        double[] product = new double[vector.length];
        for (int node = 0; node < vector.length; node++) {
            product[node] = diagonal[node] * vector[node];
        }
        for (Edge edge : edges) {
            product[edge.from] += edge.weight * (vector[edge.from] - vector[edge.to]);
            product[edge.to] += edge.weight * (vector[edge.to] - vector[edge.from]);
        }
        return product;
    }

    @Test
    void isExactForAForestWithParallelEdges() {
        List<Edge> edges = new ArrayList<>();
        for (int node = 2; node < 200; node++) {
            edges.add(new Edge(node, random.nextInt(node), 0.1 + random.nextDouble()));
        }
        edges.add(edges.get(7));
        double[] diagonal = random.doubles(200, 0.01, 0.1).toArray();
        double[] expected = random.doubles(200).toArray();
        double[] vector = times(diagonal, edges, expected);
        factor(diagonal, edges).solve(vector);
        assertThat(vector).containsExactly(expected, within(1e-12));
    }

    /** By Ohm's law, a unit current raises each node over the last by 1/weight. */
    @Test
    void keepsTheDigitsOfALightEdgeBesideAHeavyOne() {
        double[] current = {0, 0, 1};
        factor(new double[] {1e-30, 0, 0}, List.of(new Edge(0, 1, 1e-30), new Edge(1, 2, 1e30))).solve(current);
        assertThat(current[0]).isCloseTo(1e30, withinPercentage(1e-12));
        assertThat(current[2]).isCloseTo(2e30, withinPercentage(1e-12));
    }

    @Test
    void isSparseAndCloseOnAGrid() {
        int side = 40;
        List<Edge> edges = new ArrayList<>();
        for (int node = 0; node < side * side; node++) {
            for (int step : new int[] {1, side}) {
                if (node / step % side > 0) {
                    edges.add(new Edge(node, node - step, Math.exp(-10 * random.nextDouble())));
                }
            }
        }
        double[] diagonal = random.doubles(side * side, 0, 1e-8).toArray();
        ApproximateCholesky factor = factor(diagonal, edges);
        assertThat(factor.size()).isLessThan(3 * edges.size());

        // The error of a solve, in the matrix's norm, is well below the solution.
        double[] solution = random.doubles(side * side).toArray();
        double[] product = times(diagonal, edges, solution);
        double[] error = product.clone();
        factor.solve(error);
        Vectors.add(error, -1, solution);
        assertThat(Vectors.dot(error, times(diagonal, edges, error))).isLessThan(0.1 * Vectors.dot(solution, product));
    }
}
