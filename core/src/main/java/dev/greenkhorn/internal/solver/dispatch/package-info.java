/** Runs the method that the caller chose. It stands above the greedy and accelerated packages. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.dispatch;

import org.jspecify.annotations.NullMarked;
