/** The CPU's sums over a grid of latent centres. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.cpu.latent;

import org.jspecify.annotations.NullMarked;
