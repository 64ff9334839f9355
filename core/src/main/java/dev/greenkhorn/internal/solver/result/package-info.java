/** The figures of a finished solve, in the user's units. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.result;

import org.jspecify.annotations.NullMarked;
