/** The engine that sums over a grid of latent centres, in time linear in the points. Not part of the API. */
@NullMarked
package dev.greenkhorn.internal.engine.latent;

import org.jspecify.annotations.NullMarked;
