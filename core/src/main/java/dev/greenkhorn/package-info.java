/** Entropic optimal transport between two or more distributions. Start at {@link dev.greenkhorn.Greenkhorn}. */
@NullMarked
package dev.greenkhorn;

import org.jspecify.annotations.NullMarked;
