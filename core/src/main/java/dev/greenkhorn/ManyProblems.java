package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Poses many problems in a few calls, from arrays that lie one after another in flat memory, for
 * {@link Greenkhorn#solveMany}. An error names the problem. No method keeps a buffer, or moves its position.
 */
public final class ManyProblems {
    private ManyProblems() {}

    /**
     * Copies one marginal of each problem.
     *
     * @param name what messages call the marginal
     * @param sizes the number of points in each problem
     * @param dimension the number of coordinates of a point, or 0 for weights alone
     * @param points the points of all the problems, or null if the dimension is 0
     * @param weights their weights, or null for uniform ones
     * @return a measure for each problem
     * @throws InvalidProblemException if a buffer does not fit the sizes, or {@link Measure} refuses one
     */
    public static List<Measure> measures(String name, int[] sizes, int dimension, @Nullable DoubleBuffer points,
            @Nullable DoubleBuffer weights) {
        int total = Arrays.stream(sizes).reduce(0, Math::addExact);
        double[][] rows = points == null ? null : FlatArrays.rows(points, total, dimension);
        double[] masses = weights == null ? null : FlatArrays.rows(weights, 1, total)[0];
        int[] starts = new int[sizes.length + 1];
        return each(sizes.length, name + ": ", p -> {
            starts[p + 1] = starts[p] + Math.max(0, sizes[p]);
            double[] own = masses == null ? null : Arrays.copyOfRange(masses, starts[p], starts[p + 1]);
            if (rows == null) {
                return (own == null ? Measure.uniform(sizes[p]) : Measure.ofWeights(own)).named(name);
            }
            double[][] cloud = Arrays.copyOfRange(rows, starts[p], starts[p + 1]);
            return (own == null ? Measure.uniform(cloud) : Measure.of(cloud, own)).named(name);
        });
    }

    /**
     * Copies the cost matrix or tensor of each problem.
     *
     * @param name what messages call the cost
     * @param axes the number of axes of each
     * @param shapes their shapes, one after another
     * @param parts their entries, as for {@link FlatArrays#cost}
     * @return a cost for each problem
     * @throws InvalidProblemException if there are fewer than two axes, one is empty, or the values do not fit
     */
    public static List<CostTensor> costs(String name, int axes, int[] shapes, DoubleBuffer... parts) {
        if (axes < 2 || shapes.length % axes != 0) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    shapes.length + " lengths are not the shapes of costs with " + axes + " axes");
        }
        CostTensor.Source all = FlatArrays.copy(parts);
        long[] starts = new long[shapes.length / axes + 1];
        List<CostTensor> costs = each(starts.length - 1, "", p -> {
            long start = starts[p];
            CostTensor cost = CostTensor.view(Arrays.copyOfRange(shapes, p * axes, (p + 1) * axes),
                    (from, count, into, at) -> all.read(start + from, count, into, at)).named(name);
            starts[p + 1] = Math.addExact(start, cost.entries());
            return cost;
        });
        if (starts[costs.size()] != FlatArrays.length(parts)) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "these costs need " + starts[costs.size()] + " values, not " + FlatArrays.length(parts));
        }
        return costs;
    }

    /**
     * Poses problems that have the settings of one, such as its η, and other data. A list of one item serves them all.
     *
     * @param example gives the settings and the factors
     * @param costs the cost of each problem if the example has a cost tensor, and otherwise none
     * @param marginals for each marginal of the example, its measure in each problem
     * @return as many problems as the longest list has items
     * @throws InvalidProblemException if the lists differ in length, or a problem's data does not fit the example
     */
    public static List<Problem> like(Problem example, List<CostTensor> costs, List<List<Measure>> marginals) {
        if (marginals.size() != example.marginals().size() || costs.isEmpty() != example.tensor().isEmpty()) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "these problems need "
                    + example.marginals().size() + " marginals, and " + (example.tensor().isEmpty() ? "no" : "a")
                    + " cost tensor");
        }
        int[] lengths = IntStream.concat(marginals.stream().mapToInt(List::size),
                IntStream.of(Math.max(1, costs.size()))).filter(length -> length != 1).distinct().toArray();
        if (lengths.length > 1) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "the data is for different numbers of problems: " + Arrays.toString(lengths));
        }
        return each(lengths.length == 0 ? 1 : lengths[0], "", p -> example.over(
                costs.isEmpty() ? null : costs.get(p % costs.size()),
                marginals.stream().map(measures -> measures.get(p % measures.size())).toList()));
    }

    /**
     * Applies {@link Problem#asAssignment} to each problem.
     *
     * @param problems the problems
     * @return the assignments
     * @throws InvalidProblemException if one is refused
     */
    public static List<Problem> asAssignments(List<Problem> problems) {
        return each(problems.size(), "", p -> problems.get(p).asAssignment());
    }

    /** What a message calls problem {@code p}, before it says what is wrong. */
    static Message label(int p) {
        return Message.of("problem ", Message.index(p), ": ");
    }

    private static <T> List<T> each(int count, String part, IntFunction<T> make) {
        List<T> made = new ArrayList<>(count);
        for (int p = 0; p < count; p++) {
            try {
                made.add(make.apply(p));
            } catch (InvalidProblemException e) {
                throw e.within(Message.of(label(p), part));
            }
        }
        return List.copyOf(made);
    }
}
