/** Costs that are sums of factors, and the junction trees that sum them. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.geometry.factor;

import org.jspecify.annotations.NullMarked;
