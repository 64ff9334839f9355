/** Gromov-Wasserstein transport, as an outer loop round ordinary solves. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.gromov;

import org.jspecify.annotations.NullMarked;
