/** The unregularised optimum of two marginals, by a network simplex with column generation. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.exact;

import org.jspecify.annotations.NullMarked;
