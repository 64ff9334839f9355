/** The ground costs: one class for the cost of a pair of points under each metric. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.geometry.ground;

import org.jspecify.annotations.NullMarked;
