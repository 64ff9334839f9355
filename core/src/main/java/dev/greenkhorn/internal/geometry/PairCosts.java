package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A cost from points: the sum over pairs of marginals k &lt; l of weight(k, l) · c(x_k, x_l). */
public final class PairCosts implements Cost {
    /** The points whose sums stay in the first-level cache while every dimension is added. */
    private static final int RUN = 1024;

    private final double[][][] coordinates;
    private final double[][] edgeWeights;
    private final GroundCost groundCost;
    private final int[] shape;
    /** By marginal, those after it that it has an edge to. A long chain has far fewer edges than pairs. */
    private final int[][] laterNeighbours;

    /**
     * Keeps the arrays, without copying them.
     *
     * @param coordinates indexed by marginal, dimension and point; centred, so that single precision can hold them
     * @param edgeWeights a symmetric matrix over the marginals, with 0 where there is no edge
     */
    public PairCosts(double[][][] coordinates, double[][] edgeWeights, GroundCost groundCost) {
        this.coordinates = coordinates;
        this.edgeWeights = edgeWeights;
        this.groundCost = groundCost;
        this.shape = Arrays.stream(coordinates).mapToInt(cloud -> cloud[0].length).toArray();
        laterNeighbours = new int[shape.length][];
        Arrays.setAll(laterNeighbours,
                k -> IntStream.range(k + 1, shape.length).filter(l -> edgeWeights[k][l] != 0).toArray());
    }

    /** The coordinates of marginal k, indexed by dimension and point. Callers must not change them. */
    public double[][] coordinates(int k) {
        return coordinates[k];
    }

    /** The number of coordinates of a point. */
    public int dimension() {
        return coordinates[0].length;
    }

    /** The factor on the cost between two marginals; 0 where there is no edge. Positive if it is singular. */
    public double weight(int k, int l) {
        return edgeWeights[k][l];
    }

    /** The cost of a pair of points. */
    public GroundCost groundCost() {
        return groundCost;
    }

    /** The weighted cost between point i of marginal k and point j of marginal l. */
    public double pair(int k, int i, int l, int j) {
        if (edgeWeights[k][l] == 0) {
            return 0;
        }
        return edgeWeights[k][l] * groundCost.finish(groundCost.sum(coordinates[k], i, coordinates[l], j));
    }

    /** The same cost over other points. */
    public PairCosts over(double[][][] otherCoordinates) {
        return new PairCosts(otherCoordinates, edgeWeights, groundCost);
    }

    /** The cost among some of the marginals. */
    public PairCosts among(int... marginals) {
        return new PairCosts(Arrays.stream(marginals).mapToObj(k -> coordinates[k]).toArray(double[][][]::new),
                Arrays.stream(marginals).mapToObj(k -> Arrays.stream(marginals).mapToDouble(l -> edgeWeights[k][l])
                        .toArray()).toArray(double[][]::new), groundCost);
    }

    @Override
    public int[] shape() {
        return shape;
    }

    @Override
    public double at(int[] index) {
        return without(index, -1);
    }

    @Override
    public void line(int[] index, int axis, double[] into) {
        Arrays.fill(into, 0, shape[axis], without(index, axis));
        for (int k = 0; k < shape.length; k++) {
            if (edgeWeights[k][axis] != 0) {
                for (int j = 0; j < shape[axis]; j++) {
                    into[j] += pair(k, index[k], axis, j);
                }
            }
        }
    }

    @Override
    public PairCosts restrictedTo(int[][] points) {
        double[][][] kept = new double[shape.length][][];
        Arrays.setAll(kept, k -> PointClouds.select(coordinates[k], points[k]));
        return over(kept);
    }

    @Override
    public boolean mayForbid() {
        return groundCost.isSingular();
    }

    @Override
    public boolean mayHaveStandIns() {
        return false;
    }

    @Override
    public Optional<PairCosts> fromPoints() {
        return Optional.of(this);
    }

    @Override
    public void edgeLine(int k, int i, int l, double[] into) {
        edgeLine(k, i, l, 0, shape[l], into, 0);
    }

    /** Writes to {@code into[at…]} the same values as {@link #pair} for a run of the points of l. */
    public void edgeLine(int k, int i, int l, int from, int count, double[] into, int at) {
        Formula formula = groundCost.base().formula();
        if (edgeWeights[k][l] == 0 || formula == Formula.MINKOWSKI || formula == Formula.GENERAL) {
            for (int j = 0; j < count; j++) {
                into[at + j] = pair(k, i, l, from + j);
            }
            return;
        }
        // The compiler vectorises a loop only if its arrays share an index, so a run that is moved is copied first.
        double[] moved = from == at ? into : new double[at + count];
        for (int start = at; start < at + count; start += RUN) {
            int end = Math.min(at + count, start + RUN);
            Arrays.fill(into, start, end, 0);
            for (int d = 0; d < dimension(); d++) {
                if (from != at) {
                    System.arraycopy(coordinates[l][d], from + start - at, moved, start, end - start);
                }
                addTerms(coordinates[k][d][i], from == at ? coordinates[l][d] : moved, start, end, into);
            }
            finish(edgeWeights[k][l], start, end, into);
        }
    }

    private void finish(double weight, int from, int to, double[] sums) {
        if (weight != 1 || groundCost.formula() != Formula.SQUARED) {
            for (int j = from; j < to; j++) {
                sums[j] = weight * groundCost.finish(sums[j]);
            }
        }
    }

    private void addTerms(double x, double[] y, int from, int to, double[] sums) {
        Formula formula = groundCost.base().formula();
        if (formula == Formula.CHEBYSHEV) {
            for (int j = from; j < to; j++) {
                sums[j] = Math.max(sums[j], Math.abs(x - y[j]));
            }
        } else if (formula == Formula.CITYBLOCK) {
            for (int j = from; j < to; j++) {
                sums[j] += Math.abs(x - y[j]);
            }
        } else {
            for (int j = from; j < to; j++) {
                sums[j] += (x - y[j]) * (x - y[j]);
            }
        }
    }

    @Override
    public <T> T match(Function<PairCosts, T> ifPoints, Function<DenseCost, T> ifTensor,
            Function<SparseCost, T> ifSparse) {
        return ifPoints.apply(this);
    }

    /** The sum over the edges that do not touch one marginal. */
    private double without(int[] index, int axis) {
        double sum = 0;
        for (int k = 0; k < shape.length; k++) {
            for (int l : laterNeighbours[k]) {
                if (k != axis && l != axis) {
                    sum += pair(k, index[k], l, index[l]);
                }
            }
        }
        return sum;
    }
}
