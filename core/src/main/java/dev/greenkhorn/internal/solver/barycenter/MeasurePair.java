package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.FarPoints;
import dev.greenkhorn.internal.geometry.Geometry;
import dev.greenkhorn.internal.geometry.Tensors;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.BarycenterMatrix;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.Vectors;

/** The transport between a measure and the support. Only the measure's points can have offsets. */
record MeasurePair(Instance instance, Geometry geometry) {
    /** For marginal k of a star, as one of {@code count} pairs whose engines are open at once. */
    static MeasurePair of(PreparedProblem star, int k, int count, Options options) {
        Instance pair = star.instance().pair(k, 0, count);
        MeasurePair plain = plain(pair, star.geometry().reach());
        return FarPoints.absorbed(plain.geometry, star.eta(), side -> side == 0 && star.instance().isFixed(k),
                        options.tolerance(), options.threads())
                .map(absorbed -> new MeasurePair(
                        pair.over(absorbed.reduced(), new double[][] {pair.weights(0), pair.weights(1)}), absorbed))
                .orElse(plain);
    }

    /** The same under a cost matrix. The pair is a view of the rows in which the histogram has weight. */
    static MeasurePair of(PreparedProblem star, BarycenterMatrix matrix, int k, int count, Options options) {
        Geometry geometry = Tensors.prepare(matrix.table(), new int[][] {star.support()[k], star.support()[0]},
                side -> side == 0 && star.instance().isFixed(k), options.threads());
        return new MeasurePair(star.instance().pair(new int[] {k, 0}, geometry.reduced(), count), geometry);
    }

    /** With no offsets, for costs of at most this size. */
    static MeasurePair plain(Instance pair, double reach) {
        return new MeasurePair(pair,
                new Geometry(pair.cost(), pair.cost(), pair.cost(), Tuples.zeros(pair.shape()), reach));
    }

    /** What the offsets add to the cost of a plan that fits the measure. */
    double offset() {
        return Vectors.dot(instance.weights(0), geometry.offsets()[0]);
    }

    /** The potentials of the measure's points under the plain cost, from an engine's. */
    double[] plainPotentials(double[] enginePotentials, double eta) {
        double[] potentials = enginePotentials.clone();
        Vectors.add(potentials, 1 / eta, geometry.offsets()[0]);
        return potentials;
    }
}
