/** Passes over a cost with three or more marginals. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.tensor;

import org.jspecify.annotations.NullMarked;
