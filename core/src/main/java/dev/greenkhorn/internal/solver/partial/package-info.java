/** Entropic partial transport, in which only a given mass moves. */
@NullMarked
package dev.greenkhorn.internal.solver.partial;

import org.jspecify.annotations.NullMarked;
