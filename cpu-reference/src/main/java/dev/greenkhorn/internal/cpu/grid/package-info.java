/** Passes over two grids, one axis at a time. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.grid;

import org.jspecify.annotations.NullMarked;
