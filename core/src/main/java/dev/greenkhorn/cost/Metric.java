package dev.greenkhorn.cost;

/** The cost of one pair of points. */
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
    HAVERSINE
}
