package dev.greenkhorn.internal.geometry.ground;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import java.util.Optional;

/** The great-circle distance in kilometres. Latitudes and longitudes become points on the unit sphere. */
public record Haversine() implements GroundCost {
    /** The IUGG mean radius. */
    private static final double EARTH_KILOMETRES = 6371.0088;

    @Override
    public String name() {
        return "haversine";
    }

    @Override
    public Formula formula() {
        return Formula.ARC;
    }

    @Override
    public double finish(double sum) {
        return Math.asin(Math.min(1, Math.sqrt(sum) / 2));
    }

    @Override
    public double finishSlope(double sum) {
        return 0.5 / Math.sqrt(sum * (4 - sum));
    }

    @Override
    public double scale() {
        return 2 * EARTH_KILOMETRES;
    }

    @Override
    public Optional<String> whyNoMean() {
        return Optional.of("degrees do not average");
    }

    @Override
    public double[] embed(double[] point, int index, String label) {
        if (point.length != 2) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "the haversine cost needs two coordinates, latitude and longitude in"
                    + " degrees, but " + label + " has " + point.length);
        }
        if (Math.abs(point[0]) > 90 || Math.abs(point[1]) > 360) {
            throw new InvalidProblemException(ErrorCode.INVALID_VALUE, "point ", Message.index(index),
                    " of " + label + " has latitude " + point[0] + " and longitude " + point[1]
                    + "; the haversine cost takes degrees, latitude first");
        }
        double latitude = Math.toRadians(point[0]);
        double longitude = Math.toRadians(point[1]);
        return new double[] {
            Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)};
    }

    @Override
    public double[] pullBack(double[] point, double[] gradient) {
        double latitude = Math.toRadians(point[0]);
        double sine = Math.sin(Math.toRadians(point[1]));
        double cosine = Math.cos(Math.toRadians(point[1]));
        double outwards = gradient[0] * cosine + gradient[1] * sine;
        return new double[] {Math.toRadians(gradient[2] * Math.cos(latitude) - outwards * Math.sin(latitude)),
            Math.toRadians(Math.cos(latitude) * (gradient[1] * cosine - gradient[0] * sine))};
    }
}
