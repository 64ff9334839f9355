/** Batch Greenkhorn, the paper's Algorithm 1, and its cyclic counterpart. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver.greedy;

import org.jspecify.annotations.NullMarked;
