package dev.greenkhorn.internal.geometry.ground;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import java.util.Arrays;
import java.util.stream.IntStream;

/** 1 − x·y / (‖x‖‖y‖). Points are scaled to length 1, where the cost is ‖x − y‖²/2. */
public record Cosine() implements GroundCost {
    @Override
    public String name() {
        return "cosine";
    }

    @Override
    public Formula formula() {
        return Formula.SQUARED;
    }

    @Override
    public double finish(double sum) {
        return sum;
    }

    @Override
    public double finishSlope(double sum) {
        return 1;
    }

    @Override
    public double scale() {
        return 0.5;
    }

    @Override
    public double[] embed(double[] point, int index, String label) {
        double largest = Arrays.stream(point).map(Math::abs).max().orElse(0);
        if (largest == 0) {
            throw new InvalidProblemException(ErrorCode.INVALID_VALUE, "point ", Message.index(index),
                    " of " + label + " is the origin, which has no cosine with any other");
        }
        double norm = Math.sqrt(Arrays.stream(point).map(x -> (x / largest) * (x / largest)).sum());
        return Arrays.stream(point).map(x -> x / largest / norm).toArray();
    }

    @Override
    public double[] pullBack(double[] point, double[] gradient) {
        double[] unit = embed(point, 0, "");
        double length = IntStream.range(0, unit.length).mapToDouble(d -> unit[d] * point[d]).sum();
        double along = IntStream.range(0, unit.length).mapToDouble(d -> unit[d] * gradient[d]).sum();
        return IntStream.range(0, unit.length).mapToDouble(d -> (gradient[d] - along * unit[d]) / length).toArray();
    }
}
