/** The unregularised optimum of any number of marginals, by column generation. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.columns;

import org.jspecify.annotations.NullMarked;
