/** Barycenters on a fixed or a free support. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.barycenter;

import org.jspecify.annotations.NullMarked;
