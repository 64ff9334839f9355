package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.geometry.Geometry;
import dev.greenkhorn.internal.geometry.PointClouds;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorGeometry;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** Prepares the cost of a problem that has tables or factors. Its tensor, or each edge of its graph, is a factor. */
final class FactorProblems {
    private FactorProblems() {}

    /** As {@link PointClouds#prepare}, with the weights of the support. */
    static Geometry prepare(Problem problem, List<String> labels, int[][] support, double[][] weights,
            IntPredicate absorbing, int threads) {
        int[] sizes = problem.sizes();
        FactorGeometry sum = new FactorGeometry(sizes, support, absorbing, threads);
        for (Factor factor : all(problem)) {
            Optional<CostTensor> table = factor.table(sizes);
            if (table.isPresent()) {
                sum.addTable(factor.marginals(), table.get());
                continue;
            }
            int[] ends = Arrays.stream(factor.marginals()).sorted().toArray();
            PointClouds clouds = new PointClouds(
                    Arrays.stream(ends).mapToObj(k -> problem.marginals().get(k).points()).toList(),
                    end -> labels.get(ends[end]), GroundCost.of(factor.pointCost().orElseThrow()),
                    Graph.of(List.of(new Graph.Edge(0, 1, factor.weight()))));
            sum.add(ends, clouds.prepare(new int[][] {support[ends[0]], support[ends[1]]},
                    new double[][] {weights[ends[0]], weights[ends[1]]}, Arrays.stream(ends).allMatch(absorbing)));
        }
        return sum.sum();
    }

    private static List<Factor> all(Problem problem) {
        int m = problem.marginals().size();
        List<Factor> all = new ArrayList<>();
        problem.tensor().ifPresent(tensor -> all.add(Factor.of(tensor, Tuples.range(m)).named(tensor.name())));
        if (problem.hasGraphCost()) {
            PointCost cost = problem.pointCost();
            problem.graph().edges(m).forEach(edge -> all.add(Factor.of(cost, edge)));
        }
        all.addAll(problem.factors());
        all.removeIf(factor -> factor.weight() == 0);
        return all;
    }
}
