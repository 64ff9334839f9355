/** The loops that select, accelerate and stop. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver;

import org.jspecify.annotations.NullMarked;
