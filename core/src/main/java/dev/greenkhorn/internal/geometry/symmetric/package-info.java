/** Costs that no permutation of the marginals changes, and their sorted tuples. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.geometry.symmetric;

import org.jspecify.annotations.NullMarked;
