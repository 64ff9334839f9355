/** Checks a problem and prepares it for the solvers. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.problem;

import org.jspecify.annotations.NullMarked;
