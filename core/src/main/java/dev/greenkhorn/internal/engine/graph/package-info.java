/** Sums a cost of factors by passing messages on its junction tree. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.engine.graph;

import org.jspecify.annotations.NullMarked;
