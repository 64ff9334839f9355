/** One optimiser for every concave dual: a line search, L-BFGS, Newton steps and a schedule of η. */
@NullMarked
package dev.greenkhorn.internal.solver.concave;

import org.jspecify.annotations.NullMarked;
