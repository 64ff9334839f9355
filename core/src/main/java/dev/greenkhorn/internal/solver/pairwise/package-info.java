/** Runs the many solves behind a table of divergences. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.pairwise;

import org.jspecify.annotations.NullMarked;
