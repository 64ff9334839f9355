package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part of a {@link Snapshot} that holds the problem. */
final class SnapshotProblems {
    /** With more, the bytes would not fit in an array. */
    private static final double MOST_BYTES = 2e9;

    private SnapshotProblems() {}

    /** Writes a problem whose η is set. */
    static void write(Problem problem, ObjectOutputStream out) throws IOException {
        int count = problem.marginals().size();
        refuseIfTooLarge(problem);
        writeMeasures(problem.marginals(), out);
        out.writeBoolean(problem.tensor().isPresent());
        out.writeBoolean(problem.hasGraphCost());
        if (problem.tensor().isPresent()) {
            writeTable(problem.tensor().get(), out);
        } else if (problem.hasGraphCost()) {
            writePointCost(problem.pointCost(), out);
            out.writeObject(problem.graph().equals(Graph.complete()) ? null : problem.graph().edges(count).stream()
                    .map(edge -> new double[] {edge.from(), edge.to(), edge.weight()}).toArray(double[][]::new));
        }
        out.writeInt(problem.factors().size());
        for (Factor factor : problem.factors()) {
            writeFactor(factor, problem.sizes(), out);
        }
        out.writeObject(IntStream.range(0, count).mapToDouble(problem::penalty).toArray());
        out.writeDouble(problem.eta().orElseThrow());
        out.writeDouble(problem.partialMass().orElse(0));
        out.writeBoolean(problem.isNormalized());
    }

    static Problem read(ObjectInputStream in) throws IOException, ClassNotFoundException {
        List<Measure> marginals = readMeasures(in);
        boolean hasTensor = in.readBoolean();
        boolean hasGraph = in.readBoolean();
        Problem problem = hasTensor ? Problem.of(readTable(in), marginals)
                : hasGraph ? Problem.of(marginals).withPointCost(readPointCost(in)).withGraph(readGraph(in))
                : Problem.ofFactors(List.of(), marginals);
        for (int left = in.readInt(); left > 0; left--) {
            problem = problem.withFactors(readFactor(in));
        }
        double[] penalties = (double[]) in.readObject();
        problem = problem.withFree(IntStream.range(0, penalties.length).filter(k -> penalties[k] == 0).toArray())
                .withUnbalanced(Arrays.stream(penalties).map(rho ->
                        rho == 0 ? Double.POSITIVE_INFINITY : rho).toArray())
                .withEta(in.readDouble());
        double partial = in.readDouble();
        problem = partial == 0 ? problem : problem.withPartial(partial);
        return in.readBoolean() ? problem.normalized() : problem;
    }

    static void writeMeasures(List<Measure> marginals, ObjectOutputStream out) throws IOException {
        out.writeInt(marginals.size());
        for (int k = 0; k < marginals.size(); k++) {
            Measure measure = marginals.get(k);
            out.writeObject(measure.dimension() == 0 ? null : measure.points());
            out.writeObject(measure.isUniform() ? null : measure.weights());
            out.writeInt(measure.size());
            out.writeUTF(measure.label(k));
        }
    }

    static List<Measure> readMeasures(ObjectInputStream in) throws IOException, ClassNotFoundException {
        List<Measure> marginals = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            double[][] points = (double[][]) in.readObject();
            double[] weights = (double[]) in.readObject();
            int size = in.readInt();
            Measure measure = points == null ? weights == null ? Measure.uniform(size) : Measure.ofWeights(weights)
                    : weights == null ? Measure.uniform(points) : Measure.of(points, weights);
            marginals.add(measure.named(in.readUTF()));
        }
        return marginals;
    }

    private static void refuseIfTooLarge(Problem problem) {
        double bytes = Stream.concat(problem.tensor().stream(),
                problem.factors().stream().flatMap(factor -> factor.table(problem.sizes()).stream()))
                .mapToDouble(table -> (table.isSparse() ? 2.0 : 1.0) * Double.BYTES * table.storedEntries()).sum();
        if (bytes > MOST_BYTES) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE, "a solution whose cost takes over 2 GB cannot be"
                    + " saved whole; save its potentials, and start from them with ", Setting.WARM_START);
        }
    }

    private static Graph readGraph(ObjectInputStream in) throws IOException, ClassNotFoundException {
        double[][] edges = (double[][]) in.readObject();
        return edges == null ? Graph.complete()
                : Graph.of(Arrays.stream(edges).map(e -> new Graph.Edge((int) e[0], (int) e[1], e[2])).toList());
    }

    private static void writeFactor(Factor factor, int[] sizes, ObjectOutputStream out) throws IOException {
        out.writeObject(factor.marginals());
        out.writeBoolean(factor.pointCost().isPresent());
        if (factor.pointCost().isPresent()) {
            writePointCost(factor.pointCost().get(), out);
            out.writeDouble(factor.weight());
        } else {
            writeTable(factor.table(sizes).orElseThrow(), out);
        }
        out.writeUTF(factor.name());
    }

    private static Factor readFactor(ObjectInputStream in) throws IOException, ClassNotFoundException {
        int[] axes = (int[]) in.readObject();
        Factor factor = in.readBoolean()
                ? Factor.of(readPointCost(in), new Graph.Edge(axes[0], axes[1], in.readDouble()))
                : Factor.of(readTable(in), axes);
        return factor.named(in.readUTF());
    }

    static void writePointCost(PointCost cost, ObjectOutputStream out) throws IOException {
        out.writeUTF(cost.metric().name());
        out.writeDouble(cost.order());
        out.writeDouble(cost.power());
    }

    static PointCost readPointCost(ObjectInputStream in) throws IOException {
        Metric metric = Metric.valueOf(in.readUTF());
        double order = in.readDouble();
        return (metric == Metric.MINKOWSKI ? PointCost.minkowski(order) : PointCost.of(metric))
                .withPower(in.readDouble());
    }

    private static void writeTable(CostTensor table, ObjectOutputStream out) throws IOException {
        out.writeObject(table.shape());
        out.writeObject(table.isSparse() ? table.storedPairs() : null);
        out.writeObject(table.storedCosts());
        out.writeUTF(table.name());
    }

    private static CostTensor readTable(ObjectInputStream in) throws IOException, ClassNotFoundException {
        int[] shape = (int[]) in.readObject();
        int[][] pairs = (int[][]) in.readObject();
        double[] costs = (double[]) in.readObject();
        return (pairs == null ? CostTensor.of(shape, costs)
                : CostTensor.sparse(shape[0], shape[1], pairs[0], pairs[1], costs)).named(in.readUTF());
    }
}
