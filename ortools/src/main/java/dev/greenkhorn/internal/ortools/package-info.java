/** Linear programs by GLOP, the simplex method of Google's OR-Tools. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.ortools;

import org.jspecify.annotations.NullMarked;
