/** What all methods share: the state, stopping, the precision policy and ε-scaling. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.solver;

import org.jspecify.annotations.NullMarked;
