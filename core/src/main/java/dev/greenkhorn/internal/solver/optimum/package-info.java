/** The ways to the unregularised optimum, and the choice among them. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.optimum;

import org.jspecify.annotations.NullMarked;
