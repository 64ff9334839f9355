/** The default method: L-BFGS on the semi-dual, with ε-scaling and a Newton preconditioner. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.accelerated;

import org.jspecify.annotations.NullMarked;
