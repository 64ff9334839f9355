/** Reads and writes NumPy's NPY and NPZ files. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.formats.numpy;

import org.jspecify.annotations.NullMarked;
