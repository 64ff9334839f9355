/** The interface of a pass over the cost, and the threads that share one. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.sweep;

import org.jspecify.annotations.NullMarked;
