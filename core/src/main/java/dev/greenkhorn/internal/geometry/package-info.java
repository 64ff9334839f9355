/** Costs as engines see them. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.geometry;

import org.jspecify.annotations.NullMarked;
