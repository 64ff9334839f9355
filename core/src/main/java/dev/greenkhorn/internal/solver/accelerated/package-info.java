/** The default method for transport: its semi-dual, its Hessian and its starts. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.accelerated;

import org.jspecify.annotations.NullMarked;
