/**
 * A grid of latent centres, over which sums of squared distances take time linear in the points. Not part of the API.
 */
@NullMarked
package dev.greenkhorn.internal.geometry.latent;

import org.jspecify.annotations.NullMarked;
