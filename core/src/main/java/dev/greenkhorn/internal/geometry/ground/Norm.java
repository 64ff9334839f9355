package dev.greenkhorn.internal.geometry.ground;

/** A norm whose "sum" over the sizes of the differences is already the distance. */
interface Norm extends GroundCost {
    @Override
    default double finish(double sum) {
        return sum;
    }

    @Override
    default double finishSlope(double sum) {
        return 1;
    }

    @Override
    default double term(double difference) {
        return Math.abs(difference);
    }

    @Override
    default double termSlope(double difference) {
        return Math.signum(difference);
    }
}
