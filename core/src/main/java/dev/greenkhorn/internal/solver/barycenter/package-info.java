/** Barycenters by iterative Bregman projections. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.barycenter;

import org.jspecify.annotations.NullMarked;
