/** Sums trees and cycles of pair costs by passing messages. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.engine.graph;

import org.jspecify.annotations.NullMarked;
