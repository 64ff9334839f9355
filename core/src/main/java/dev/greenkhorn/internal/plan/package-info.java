/** Reads a plan from its potentials, without storing it. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.plan;

import org.jspecify.annotations.NullMarked;
