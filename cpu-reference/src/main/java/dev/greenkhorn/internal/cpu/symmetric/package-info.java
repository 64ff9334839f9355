/** Passes over the sorted tuples of identical marginals. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.symmetric;

import org.jspecify.annotations.NullMarked;
