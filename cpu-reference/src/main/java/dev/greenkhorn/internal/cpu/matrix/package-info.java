/** Passes over a cost with two marginals. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.matrix;

import org.jspecify.annotations.NullMarked;
