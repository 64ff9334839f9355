package dev.greenkhorn.cost;

/** The cost of one pair of points. {@link PointCost} gives it an order or a power. */
public enum Metric {
    /** ‖x − y‖². */
    SQEUCLIDEAN,
    /** ‖x − y‖. */
    EUCLIDEAN,
    /** Σ |x_d − y_d|. */
    CITYBLOCK,
    /** 1 − x·y / (‖x‖‖y‖). No point may be the origin. */
    COSINE,
    /** 1 / ‖x − y‖. Points that coincide are a forbidden pair. */
    COULOMB,
    /** The great-circle distance in kilometres between points given as (latitude, longitude) in degrees. */
    HAVERSINE,
    /** max |x_d − y_d|. */
    CHEBYSHEV,
    /** (Σ |x_d − y_d|^p)^(1/p). The order p is 2, as in SciPy, unless {@link PointCost#minkowski} sets it. */
    MINKOWSKI
}
